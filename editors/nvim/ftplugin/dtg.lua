if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://'
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.suffixesadd = '.dtg'
vim.opt_local.iskeyword:append({ '-', "'" })
vim.opt_local.formatoptions:remove('t')
vim.b.undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< suffixesadd< iskeyword< formatoptions<'

-- Neovim itself only writes a missing server to its log.
local problem = require('tag-lsp.binary').problem()
if problem then
  vim.schedule(function()
    vim.notify_once('tag-lsp: ' .. problem, vim.log.levels.WARN)
  end)
end
