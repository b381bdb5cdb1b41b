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

function subcommands.environment(buffer, name)
  local function select(chosen)
    if chosen then
      server.call(buffer, 'selectEnvironment', { chosen }, function()
        vim.notify('configlens: showing the environment ' .. chosen)
      end)
    end
  end
  if name then
    return select(name)
  end
  server.call(buffer, 'info', {}, function(info)
    if #info.environments < 2 then
      return server.warn('this file has no environments to choose from')
    end
    vim.ui.select(info.environments, { prompt = 'Environment' }, select)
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
  subcommand(vim.api.nvim_get_current_buf(), arguments[2])
end

function M.complete(typed, line)
  if line:match('^%s*%S+%s+%S+%s') then
    return {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, subcommand_names())
end

return M
