-- Implements `:checkhealth configlens`.
local M = {}

local function check_program(program)
  if vim.fn.executable(program) == 0 then
    return vim.health.error(('`%s` is not on PATH'):format(program), {
      'Run `pipx install .` in a clone of configlens.',
      "Or name it: vim.lsp.config('configlens', { cmd = { '/path/to/configlens', 'serve' } })",
    })
  end
  local result = vim.system({ program, '--version' }, { text = true }):wait(30000)
  if result.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(('`%s --version` failed: %s'):format(program, vim.trim(result.stderr or '')))
  end
end

function M.check()
  vim.health.start('configlens')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('This plugin needs Neovim 0.11 or newer')
  end
  local command = vim.lsp.config.configlens.cmd
  if type(command) == 'table' then
    check_program(command[1])
  end
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('configlens') then
    vim.health.warn('The server is not enabled', "Add vim.lsp.enable('configlens') to init.lua.")
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'configlens' })) do
    local count = vim.tbl_count(client.attached_buffers)
    vim.health.ok(('Running in %s, attached to %d buffer(s)'):format(client.root_dir or 'no project', count))
  end
end

return M
