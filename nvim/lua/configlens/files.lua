-- Decides which buffers the server is attached to.
local M = {}

local function is_env_file(name)
  local suffix = name:match('^env%.(%a+)$') or name:match('%.env%.(%a+)$')
  local is_template = vim.list_contains({ 'example', 'sample', 'template', 'dist' }, suffix or '')
  return is_template or name:match('%.env$') ~= nil or name:match('^%.env[._-]') ~= nil
end

--- Returns whether to attach to a buffer that has one of the configured filetypes.
function M.is_served(buffer)
  local name = vim.fs.basename(vim.api.nvim_buf_get_name(buffer)):lower()
  local filetype = vim.bo[buffer].filetype
  if vim.bo[buffer].buftype ~= '' then
    return false
  end
  return filetype ~= 'sh' or is_env_file(name)
end

return M
