-- Hides or shows inline values in every buffer, by changing the `hideValues` setting.
local M = {}

local function are_shown(config)
  local setting = vim.tbl_get(config, 'settings', 'configlens', 'hideValues')
  if setting == nil then
    setting = vim.tbl_get(config, 'init_options', 'hideValues')
  end
  return setting ~= true
end

--- Neovim refreshes only the hints that are in a window, and would show the others again later.
local function reload_hints(buffer)
  if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
    vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

--- Applies the change to the running servers and to later ones. Returns whether values are shown.
function M.toggle()
  local shown = not are_shown(vim.lsp.config.configlens)
  local change = { configlens = { hideValues = not shown } }
  vim.lsp.config('configlens', { settings = change })
  for _, client in ipairs(vim.lsp.get_clients({ name = 'configlens' })) do
    client.settings = vim.tbl_deep_extend('force', client.settings, change)
    client:notify('workspace/didChangeConfiguration', { settings = client.settings })
    for buffer in pairs(client.attached_buffers) do
      reload_hints(buffer)
    end
  end
  return shown
end

return M
