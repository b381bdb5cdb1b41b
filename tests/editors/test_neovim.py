"""Real, headless Neovim, through the plugin that is shipped."""

import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent
PROJECT = """
    ports: ["😀", "${env:PORT}"]
    token: ${env:KEY}
    #- .env
    PORT=abc
    KEY=hunter2
    #- config.schema.yaml
    properties: {ports: {prefixItems: [{}, {type: integer}]}}
"""


def test_a_range_after_an_emoji_hover_and_an_env_file_changed_on_disk(neovim):
    neovim(
        PROJECT,
        """
        local config = Open('config.yaml')
        Underlined(config, { '${env:PORT}' })
        vim.fn.writefile({ 'PORT=80', 'KEY=x' }, '.env')
        Underlined(config, {})
        vim.fn.search('PORT')
        vim.lsp.buf.hover()
        Shown('= `80` · integer, coerced from the string `"80"`')
        """,
    )


def test_the_resolved_view_follows_typing(neovim):
    neovim(
        PROJECT,
        """
        local config = Open('config.yaml')
        vim.cmd('Configlens resolved')
        local view = Shown('token: "[REDACTED]"')
        assert(not vim.bo[view].modifiable)
        vim.api.nvim_buf_set_lines(config, -1, -1, true, { 'copy: ${ports[1]}!' })
        Shown('copy: "abc!"')
        assert(#vim.lsp.get_clients({ bufnr = view }) == 0)
        """,
    )


def test_info_says_how_or_why_not(neovim):
    neovim(
        PROJECT + "    #- ci.yml\n    if: ${{ x }}",
        """
        Open('config.yaml')
        vim.cmd('Configlens info')
        Noticed('config.schema.yaml\\nCoercion profile: holoconf')
        Open('ci.yml')
        vim.cmd('Configlens info')
        Noticed("Not checked, as line 1 has another tool's placeholder")
        """,
    )


def test_env_files_are_served_and_scripts_are_not(neovim):
    neovim(
        PROJECT,
        """
        vim.cmd.edit('run.sh')
        local script = vim.api.nvim_get_current_buf()
        Open('.env')
        Open('.env.prod')
        assert(#vim.lsp.get_clients({ bufnr = script }) == 0)
        """,
    )


def test_an_unsaved_fix_in_the_env_file_of_prod_clears_the_base_file(neovim, tmp_path):
    shutil.copytree(ROOT / "examples/service", tmp_path / "my prøject")
    neovim(
        "#- notes.txt",
        """
        local base = Open('config/base.yaml')
        Underlined(base, { '${env:PAYMENT_TIMEOUT,default=10}' })
        vim.cmd('Configlens environment prod')
        vim.cmd('Configlens resolved')
        Shown('workers: 16')
        local env = Open('.env.prod')
        Underlined(env, { '30s' })
        vim.cmd('%s/30s/30/')
        Underlined(base, {})
        Underlined(env, {})
        """,
    )


def test_health_and_help(neovim):
    neovim(
        PROJECT,
        """
        vim.cmd('checkhealth configlens')
        assert(Text(0):find('OK configlens %d'), Text(0))
        vim.lsp.config('configlens', { cmd = { 'nowhere', 'serve' } })
        vim.cmd('checkhealth configlens')
        assert(Text(0):find('`nowhere` is not on PATH'), Text(0))
        vim.fn.mkdir('doc')
        vim.uv.fs_copyfile(vim.env.CONFIGLENS_PLUGIN .. '/doc/configlens.txt', 'doc/configlens.txt')
        vim.cmd('helptags doc | set runtimepath+=. | help :Configlens-resolved')
        """,
    )


def test_hints_completion_a_quick_fix_and_rename(neovim):
    neovim(
        """
        port: ${env:PORT}
        debug: yes
        copy: ${port}
        #- .env
        PORT=80
        #- config.schema.yaml
        properties: {port: {type: integer}, listen: {}, debug: {type: boolean}, workers: {type: integer}}
        """,
        """
        local config = Open('config.yaml')
        Hinted({ '= 80', '= "80"' })
        vim.fn.writefile({ 'PORT=81' }, '.env')
        Hinted({ '= 81', '= "81"' })

        Underlined(config, { 'yes' })
        vim.fn.search('yes')
        vim.lsp.buf.code_action({ apply = true, filter = function(each) return each.isPreferred end })
        Underlined(config, {})

        vim.fn.cursor(1, 1)
        vim.lsp.buf.rename('listen')
        Eventually('the rename', function()
          return Text(config) == 'listen: ${env:PORT}\\ndebug: true\\ncopy: ${listen}'
        end)

        vim.api.nvim_buf_set_lines(config, -1, -1, true, { 'wor' })
        Completed('GA')
        assert(Text(config):find('\\nworkers: ?$'), Text(config))
        """,
    )


def test_a_schema_with_one_action(neovim):
    neovim(
        "port: ${env:PORT}\n#- .env\nPORT=80",
        """
        local config = Open('config.yaml')
        Hinted({ '= "80"' })
        vim.lsp.buf.code_action({ apply = true })
        Hinted({ '= 80' })
        vim.fn.writefile({ 'PORT=x' }, '.env')
        Underlined(config, { '${env:PORT}' })
        """,
    )


def test_a_compose_file_needs_no_set_up(neovim, tmp_path):
    shutil.copytree(ROOT / "examples/compose", tmp_path / "my prøject")
    neovim(
        "#- notes.txt",
        """
        local compose = Open('compose.yaml')
        Underlined(compose, { '${API_PORT:-8080}' })
        vim.fn.writefile({ 'API_PORT=9000' }, '.env', 'a')
        Underlined(compose, {})
        Hinted({ '= "example/api:1.4.2"', '= "9000:80"', '= "512m"', '= [REDACTED]', '= "eu"', '= [REDACTED]' })
        vim.fn.search('API_MEMORY')
        vim.lsp.buf.hover()
        Shown('536,870,912 bytes')
        """,
    )


def test_an_env_file_follows_its_settings_class(neovim, tmp_path):
    shutil.copytree(ROOT / "examples/settings", tmp_path / "my prøject")
    neovim(
        "#- env.example\nWORKERS=many\nDATABASE__HOST=\nDATABASE__PASSWORD=",
        """
        Underlined(Open('env.example'), { 'many' })
        local env = Open('.env')
        Underlined(env, { 'shop.example.com,localhost' })
        Hinted({ '= true', '= "PT30M"' })
        vim.fn.search('WORKERS')
        vim.lsp.buf.definition()
        Eventually('the field', function()
          return vim.api.nvim_get_current_line():find('workers: int', 1, true) ~= nil
        end)
        vim.api.nvim_buf_set_lines(0, -1, -1, true, { '    region: str' })
        vim.cmd.write()
        Underlined(env, { 'ENVIRONMENT', 'shop.example.com,localhost' })
        """,
    )


def test_a_hydra_file_follows_the_experiment_that_is_picked_from_a_hundred(neovim, tmp_path):
    shutil.copytree(ROOT / "examples/hydra", tmp_path / "my prøject")
    sweeps = "".join(
        f"#- conf/experiment/sweep{number}.yaml\n# @package _global_\nlr: {number}\n"
        for number in range(120)
    )
    neovim(
        sweeps + "#- conf/eval.yaml\ndefaults: [optimizer: sgd]\nlr: 0.5",
        """
        local adam = Open('conf/optimizer/adam.yaml')
        Hinted({ '= 0.001' })
        local offered = vim.fn.getcompletion('Configlens environment qui', 'cmdline')
        assert(vim.deep_equal(offered, { 'experiment=quick' }), vim.inspect(offered))
        vim.cmd('Configlens environment quick')
        Hinted({ '= 0.01' })
        vim.cmd('Configlens environment eval optimizer=adam')
        Hinted({ '= 0.5' })
        vim.cmd('Configlens environment nothing')
        Noticed('more')
        vim.ui.select = function(names, _, choose)
          assert(#names == 11, vim.inspect(names))
          choose('experiment=sweep117')
        end
        vim.cmd('Configlens environment sweep11')
        Hinted({ '= 117' })
        vim.cmd('Configlens resolved')
        Shown('run_name: width128-lr117')

        vim.cmd('%s/weight_decay/wieght_decay/')
        Underlined(adam, { 'wieght_decay' })
        vim.fn.search('Adam')
        vim.lsp.buf.definition()
        Eventually('the class', function()
          return vim.api.nvim_get_current_line() == 'class Adam:'
        end)
        """,
    )


def test_no_warning_of_mixed_encodings_beside_a_utf_16_server(neovim):
    neovim(
        PROJECT,
        """
        local config = Open('config.yaml')
        local function other_server()
          return {
            request = function(method, _, reply)
              reply(nil, method == 'initialize' and { capabilities = { positionEncoding = 'utf-16' } } or nil)
              return true, 1
            end,
            notify = function() return true end,
            is_closing = function() return false end,
            terminate = function() end,
          }
        end
        vim.lsp.start({ name = 'other', cmd = other_server })
        Eventually('both servers', function() return #vim.lsp.get_clients({ bufnr = config }) == 2 end)
        Underlined(config, { '${env:PORT}' })
        vim.cmd('checkhealth vim.lsp')
        Eventually('the report', function() return Text(0):find('position encodings') ~= nil end)
        assert(Text(0):find('No buffers contain mixed position encodings'), Text(0))
        """,
    )


def test_toggle_hides_the_values_of_every_buffer_and_of_later_servers(neovim):
    neovim(
        """
        port: ${env:PORT}
        #- .env
        PORT=abc
        #- other.yaml
        port: ${env:PORT}
        #- config.schema.yaml
        properties: {port: {type: integer}}
        #- second/configlens.toml
        #- second/app.yaml
        a: ${env:A,default=1}
        b: ${nope}
        """,
        """
        local config = Open('config.yaml')
        local function quotes_the_value()
          local found = vim.diagnostic.get(config)[1]
          return found and found.message:find('abc') ~= nil
        end
        Eventually('the value in a message', quotes_the_value)
        local other = Open('other.yaml')
        Hinted({ '= "abc"' })
        vim.cmd.buffer(config)

        vim.cmd('Configlens toggle')
        Noticed('inline values are hidden')
        assert(#vim.lsp.inlay_hint.get({ bufnr = other }) == 0)
        Eventually('a message without the value', function() return quotes_the_value() == false end)
        local second = Open('second/app.yaml')
        Underlined(second, { 'nope' })
        local request = { textDocument = { uri = vim.uri_from_bufnr(second) }, range = {
          start = { line = 0, character = 0 }, ['end'] = { line = 9, character = 0 },
        } }
        local client = vim.lsp.get_clients({ bufnr = second })[1]
        assert(#client:request_sync('textDocument/inlayHint', request, 30000).result == 0)

        vim.cmd('Configlens toggle')
        Hinted({ '= "1"' })
        vim.cmd.buffer(other)
        Hinted({ '= "abc"' })
        Eventually('the value in a message', quotes_the_value)
        """,
    )


def test_an_untrusted_project_cannot_read_outside_its_root(neovim, tmp_path):
    (tmp_path / "outside.txt").write_text("from-outside")
    neovim(
        """
        note: ${file:../outside.txt}
        port: ${env:PORT}
        #- .env
        PORT=80
        #- configlens.toml
        file-roots = ["/"]
        """,
        """
        vim.lsp.config('configlens', { init_options = { trusted = false } })
        Open('config.yaml')
        Hinted({ '= "80"' })
        vim.lsp.buf.hover()
        Shown('trusted')
        """,
    )


def test_two_environments_are_compared_in_diff_mode(neovim, tmp_path):
    shutil.copytree(ROOT / "examples/service", tmp_path / "my prøject")
    neovim(
        "#- notes.txt",
        """
        local base = Open('config/base.yaml')
        vim.cmd('Configlens diff staging nowhere')
        Noticed('no environment has "nowhere" in its name')
        vim.cmd('Configlens diff stag prod')
        Eventually('two windows in diff mode', function()
          return #vim.api.nvim_tabpage_list_wins(0) == 2 and vim.wo.diff
        end)
        local left = Shown('in the environment staging')
        assert(vim.wo[vim.fn.bufwinid(left)].diff)
        assert(Text(0):find('workers: 16', 1, true) and Text(0):find('# invalid', 1, true))
        vim.api.nvim_buf_set_lines(base, -1, -1, true, { 'added: 1' })
        Shown('added: 1')
        """,
    )


def test_a_table_in_hover_lines_up(neovim, tmp_path):
    shutil.copytree(ROOT / "examples/service", tmp_path / "my prøject")
    neovim(
        "#- notes.txt",
        """
        Open('config/base.yaml')
        vim.fn.search('DB_PORT')
        vim.lsp.buf.hover()
        local text = Text(Shown('staging'))
        assert(not text:find('|', 1, true) and not text:find('file://', 1, true), text)
        assert(#text:match('\\n(staging +)%d') == #text:match('\\n(prod +)%d'), text)
        """,
    )
