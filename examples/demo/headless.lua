-- `make demo` without a terminal: prints the diagnostics, and the hover at the cursor.
local function say(text)
  io.stdout:write(text, '\n')
end

assert(vim.wait(60000, function()
  return #vim.diagnostic.get(0) > 0
end), 'configlens published no diagnostics: see ' .. require('vim.lsp.log').get_filename())

say('Diagnostics in ' .. vim.fn.expand('%:.'))
for _, found in ipairs(vim.diagnostic.get(0)) do
  local line = vim.fn.getline(found.lnum + 1)
  local indent = vim.fn.strdisplaywidth(line:sub(1, found.col))
  local width = vim.fn.strdisplaywidth(line:sub(found.col + 1, found.end_col))
  say(('\n%4d | %s\n     | %s%s'):format(found.lnum + 1, line, (' '):rep(indent), ('^'):rep(width)))
  say(('%s: %s'):format(found.code, found.message))
end

local client = vim.lsp.get_clients({ name = 'configlens' })[1]
local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
local hover = assert(client:request_sync('textDocument/hover', place, 60000, 0)).result
say(('\nHover on line %d\n\n%s'):format(place.position.line + 1, hover.contents.value))
