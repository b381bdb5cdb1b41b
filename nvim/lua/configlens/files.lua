-- Decides which buffers the server is attached to.
local M = {}

--- The words that make an env file of a name such as `env.prod`.
M.ENVIRONMENTS = vim.split(
  'example sample template dist local dev development test testing ci qa uat stage staging '
    .. 'prod production docker',
  ' '
)

local function is_env_file(name)
  local suffix = name:match('^env[._-](%a+)$') or name:match('%.env[._-](%a+)$')
  local is_for_environment = vim.list_contains(M.ENVIRONMENTS, suffix or '')
  return is_for_environment or name:match('%.env$') ~= nil or name:match('^%.env[._-]') ~= nil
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
