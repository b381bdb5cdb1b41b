-- Shows a config's resolved values in read-only buffers, and keeps them current.
local server = require('configlens.server')

local M = {}

--- Maps each view's buffer to its config's buffer, and to the environments that it was opened for.
local views = {}

local function set_text(view, text)
  local lines = vim.split(text, '\n', { trimempty = true })
  if vim.api.nvim_buf_is_loaded(view) and not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(view, 0, -1, true)) then
    vim.bo[view].modifiable = true
    vim.api.nvim_buf_set_lines(view, 0, -1, true, lines)
    vim.bo[view].modifiable = false
  end
end

--- Returns the buffer that shows a config in these environments, creating it if there is none.
local function view_of(source, environments, text)
  local view = vim.iter(pairs(views)):find(function(buffer, shown)
    return vim.api.nvim_buf_is_loaded(buffer) and vim.deep_equal(shown, { source = source, environments = environments })
  end)
  if not view then
    view = vim.api.nvim_create_buf(false, true)
    local name = vim.fs.basename(vim.api.nvim_buf_get_name(source))
    local suffix = environments[1] and (' (%s)'):format(environments[1]) or ''
    vim.api.nvim_buf_set_name(view, ('configlens://%d/%s%s'):format(view, name, suffix))
    vim.bo[view].bufhidden = 'wipe'
    vim.bo[view].undolevels = -1
    vim.bo[view].filetype = 'yaml'
    views[view] = { source = source, environments = environments }
  end
  set_text(view, text)
  return view
end

function M.open(source)
  local window = vim.api.nvim_get_current_win()
  server.call(source, 'resolved', {}, function(result)
    local view = view_of(source, {}, result.text)
    if vim.fn.bufwinid(view) == -1 then
      vim.api.nvim_open_win(view, false, { split = 'right', win = vim.api.nvim_win_is_valid(window) and window or 0 })
    end
    -- A change may have been announced while there was no view to refresh.
    M.refresh()
  end)
end

--- Opens two environments side by side in diff mode, in a tab page of their own.
function M.compare(source, left, right)
  server.call(source, 'resolved', { left, right }, function(left_result)
    server.call(source, 'resolved', { right, left }, function(right_result)
      vim.cmd('tab sbuffer ' .. view_of(source, { left, right }, left_result.text))
      vim.cmd.diffthis()
      vim.api.nvim_open_win(view_of(source, { right, left }, right_result.text), true, { split = 'right' })
      vim.cmd.diffthis()
      M.refresh()
    end)
  end)
end

--- Updates every open view, and forgets those whose buffers are gone.
function M.refresh()
  for view, shown in pairs(views) do
    if not (vim.api.nvim_buf_is_loaded(view) and vim.api.nvim_buf_is_loaded(shown.source)) then
      views[view] = nil
    elseif server.client(shown.source) then
      server.call(shown.source, 'resolved', shown.environments, function(result)
        set_text(view, result.text)
      end)
    end
  end
end

return M
