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

--- Passes on the one name that has the word, or lets the user choose among those that have it.
local function choose(names, word, prompt, on_choice)
  local matching = vim.list_contains(names, word) and { word } or containing(names, { word })
  if #matching == 0 then
    server.warn(('no environment has %q in its name'):format(word))
  elseif #matching == 1 then
    on_choice(matching[1])
  else
    vim.ui.select(matching, { prompt = prompt }, function(chosen)
      if chosen then
        on_choice(chosen)
      end
    end)
  end
end

--- With one name or none, the other side is the environment that is shown.
function subcommands.diff(buffer, words)
  server.call(buffer, 'info', {}, function(info)
    if #info.environments < 2 then
      return server.warn('this file has no environments to compare')
    elseif #words > 2 then
      return server.warn('use :Configlens diff [NAME [NAME]]')
    end
    choose(info.environments, #words == 2 and words[1] or info.environment, 'Compare', function(left)
      local others = vim.tbl_filter(function(name)
        return name ~= left
      end, info.environments)
      if words[#words] == left then
        return server.warn(('name another environment to compare %s with'):format(left))
      end
      choose(others, words[#words] or '', ('Compare %s with'):format(left), function(right)
        require('configlens.resolved').compare(buffer, left, right)
      end)
    end)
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
local function environment_words(typed, written)
  local info = server.wait_for(vim.api.nvim_get_current_buf(), 'info')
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
    if subcommand == 'diff' then
      return environment_words(typed, {})
    end
    local written = vim.list_slice(vim.split(line, '%s+', { trimempty = true }), 3)
    return subcommand == 'environment' and environment_words(typed, written) or {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, subcommand_names())
end

return M
