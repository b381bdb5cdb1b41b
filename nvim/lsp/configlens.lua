-- The client configuration that `vim.lsp.enable('configlens')` loads.
local files = require('configlens.files')

return {
  cmd = { 'configlens', 'serve' },
  filetypes = { 'yaml', 'yaml.docker-compose', 'json', 'jsonc', 'sh', 'env', 'dotenv', 'toml' },
  root_markers = { 'configlens.toml', '.git' },
  -- Env files have the filetype of shell scripts, so the file's name is checked too.
  root_dir = function(buffer, attach)
    if files.is_served(buffer) then
      attach(vim.fs.root(buffer, vim.lsp.config.configlens.root_markers))
    end
  end,
  -- Neovim hides inlay hints by default, but they are how the resolved values are shown.
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
  handlers = {
    ['$/configlens/changed'] = function()
      require('configlens.resolved').refresh()
    end,
  },
}
