-- Calls the server's commands for a buffer.
local M = {}

local PATIENCE_MS = 5000

function M.client(buffer)
  return vim.lsp.get_clients({ name = 'configlens', bufnr = buffer })[1]
end

function M.warn(message)
  vim.notify('configlens: ' .. message, vim.log.levels.WARN)
end

local function params_for(buffer, name, arguments)
  return {
    command = 'configlens.' .. name,
    arguments = { vim.uri_from_bufnr(buffer), unpack(arguments) },
  }
end

--- Runs `configlens.{name}` on the buffer's file, and passes on its result if there is one.
function M.call(buffer, name, arguments, on_result)
  local client = M.client(buffer)
  if not client then
    return M.warn('not attached to this buffer. See :checkhealth configlens')
  end
  local params = params_for(buffer, name, arguments)
  client:request('workspace/executeCommand', params, function(failure, result)
    if failure then
      M.warn(failure.message)
    elseif result then
      on_result(result)
    end
  end, buffer)
end

--- Runs `configlens.{name}` and returns its result, for callers that cannot take a callback.
function M.wait_for(buffer, name)
  local client, params = M.client(buffer), params_for(buffer, name, {})
  local answer = client and client:request_sync('workspace/executeCommand', params, PATIENCE_MS, buffer)
  return answer and answer.result
end

return M
