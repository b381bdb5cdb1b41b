-- Implements the :Configlens command and its subcommands.
local server = require('configlens.server')

local M = {}
local subcommands = {}

function subcommands.resolved(buffer)
  require('configlens.resolved').open(buffer)
end

function subcommands.info(buffer)
  server.call(buffer, 'info', {}, function(info)
    vim.notify(table.concat(info.details, '\n'))
  end)
end

--- Returns the names that contain every one of the words.
local function containing(names, words)
  return vim.tbl_filter(function(name)
    return vim.iter(words):all(function(word)
      return name:find(word, 1, true) ~= nil
    end)
  end, names)
end

function subcommands.environment(buffer, words)
  local function select(chosen)
    if chosen then
      server.call(buffer, 'selectEnvironment', { chosen }, function()
        vim.notify('configlens: showing the environment ' .. chosen)
      end)
    end
  end
  server.call(buffer, 'info', {}, function(info)
    local typed, names = table.concat(words, ' '), containing(info.environments, words)
    if #words == 0 and #names < 2 then
      server.warn('this file has no environments to choose from')
    elseif #names == 0 or vim.list_contains(names, typed) then
      -- For a name that it does not know, the server lists those that it does.
      select(typed)
    elseif #names == 1 then
      select(names[1])
    else
      vim.ui.select(names, { prompt = 'Environment' }, select)
    end
  end)
end

function subcommands.toggle()
  local shown = require('configlens.inline_values').toggle()
  vim.notify('configlens: inline values are ' .. (shown and 'shown' or 'hidden'))
end

local function subcommand_names()
  local names = vim.tbl_keys(subcommands)
  table.sort(names)
  return names
end

function M.run(arguments)
  local subcommand = subcommands[arguments[1] or 'info']
  if not subcommand then
    return server.warn('use :Configlens ' .. table.concat(subcommand_names(), ' | '))
  end
  subcommand(vim.api.nvim_get_current_buf(), vim.list_slice(arguments, 2))
end

--- Completes a word of an environment's name. A Hydra name such as `eval db=mysql` has several.
local function environment_words(typed, line)
  local info = server.wait_for(vim.api.nvim_get_current_buf(), 'info')
  local written = vim.list_slice(vim.split(line, '%s+', { trimempty = true }), 3)
  local words = {}
  for _, name in ipairs(containing(info and info.environments or {}, written)) do
    for word in name:gmatch('%S+') do
      local is_new = word == typed or not vim.list_contains(written, word)
      if is_new and word:find(typed, 1, true) and not vim.list_contains(words, word) then
        table.insert(words, word)
      end
    end
  end
  return words
end

function M.complete(typed, line)
  local subcommand = line:match('^%s*%S+%s+(%S+)%s')
  if subcommand then
    return subcommand == 'environment' and environment_words(typed, line) or {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, subcommand_names())
end

return M
