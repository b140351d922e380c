local t = require('support')

t.open('hotdogs.dtg')
vim.cmd('checkhealth tag-lsp')
t.wait_for_text('The server is running')
t.has(t.text(), 'OK tag-lsp ')
assert(not t.text():find('ERROR'), t.text())

vim.cmd('help :TagTrees')
t.has(vim.api.nvim_get_current_line(), '*:TagTrees*')

-- Plugin managers make help tags only at the root of a repository, so ours are checked in.
local doc = vim.fn.expand('%:p:h')
local checked_in = vim.fn.readfile(doc .. '/tags')
vim.cmd.helptags(doc)
assert(vim.deep_equal(checked_in, vim.fn.readfile(doc .. '/tags')), 'run :helptags editors/nvim/doc')
