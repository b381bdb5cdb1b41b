-- Registers the :Configlens command, and a filetype for env files.
vim.api.nvim_create_user_command('Configlens', function(call)
  require('configlens.command').run(call.fargs)
end, {
  nargs = '*',
  desc = 'configlens: resolved | diff | info | environment | toggle',
  complete = function(typed, line)
    return require('configlens.command').complete(typed, line)
  end,
})

-- Neovim gives `.env.prod` no filetype, and attaches servers only to buffers that have one.
local as_last_resort = { 'sh', { priority = -math.huge } }
local patterns = { ['%.env[._-].+'] = as_last_resort }
for _, suffix in ipairs(require('configlens.files').ENVIRONMENTS) do
  patterns['env[._-]' .. suffix] = as_last_resort
  patterns['.+%.env[._-]' .. suffix] = as_last_resort
end
vim.filetype.add({ pattern = patterns })
