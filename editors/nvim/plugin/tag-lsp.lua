if vim.g.loaded_tag_lsp then
  return
end
vim.g.loaded_tag_lsp = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('tag-lsp needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

vim.filetype.add({ extension = { dtg = 'dtg' } })
vim.lsp.enable('tag_lsp')

vim.api.nvim_create_user_command('TagTrees', function(command)
  require('tag-lsp.trees').open(math.max(command.count, 1), command.smods)
end, { count = 0, bar = true, desc = 'Draw the sentence or structure under the cursor in a split' })
