-- Shows a config's resolved values in a read-only buffer beside it, and keeps them current.
local server = require('configlens.server')

local M = {}

--- Maps the buffer number of each config to that of its resolved view.
local views = {}

local function set_text(view, text)
  local lines = vim.split(text, '\n', { trimempty = true })
  if vim.api.nvim_buf_is_loaded(view) and not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(view, 0, -1, true)) then
    vim.bo[view].modifiable = true
    vim.api.nvim_buf_set_lines(view, 0, -1, true, lines)
    vim.bo[view].modifiable = false
  end
end

local function create(source)
  local view = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(view, ('configlens://%d/%s'):format(source, vim.fs.basename(vim.api.nvim_buf_get_name(source))))
  vim.bo[view].bufhidden = 'wipe'
  vim.bo[view].undolevels = -1
  vim.bo[view].filetype = 'yaml'
  return view
end

function M.open(source)
  local window = vim.api.nvim_get_current_win()
  server.call(source, 'resolved', {}, function(result)
    if not (views[source] and vim.api.nvim_buf_is_loaded(views[source])) then
      views[source] = create(source)
    end
    set_text(views[source], result.text)
    if vim.fn.bufwinid(views[source]) == -1 then
      vim.api.nvim_open_win(views[source], false, { split = 'right', win = vim.api.nvim_win_is_valid(window) and window or 0 })
    end
    -- A change may have been announced while there was no view to refresh.
    M.refresh()
  end)
end

--- Updates every open view, and forgets those whose buffers are gone.
function M.refresh()
  for source, view in pairs(views) do
    if not (vim.api.nvim_buf_is_loaded(view) and vim.api.nvim_buf_is_loaded(source)) then
      views[source] = nil
    elseif server.client(source) then
      server.call(source, 'resolved', {}, function(result)
        set_text(view, result.text)
      end)
    end
  end
end

return M
