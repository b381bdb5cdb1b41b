-- Registers the :Configlens command, and a filetype for env files.
vim.api.nvim_create_user_command('Configlens', function(call)
  require('configlens.command').run(call.fargs)
end, {
  nargs = '*',
  desc = 'configlens: resolved | info | environment | toggle',
  complete = function(typed, line)
    return require('configlens.command').complete(typed, line)
  end,
})

-- Neovim gives `.env.prod` no filetype, and attaches servers only to buffers that have one.
vim.filetype.add({ pattern = { ['%.env%..+'] = { 'sh', { priority = -math.huge } } } })
