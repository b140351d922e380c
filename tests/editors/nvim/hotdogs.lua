local t = require('support')

t.open('hotdogs.dtg')
assert(vim.bo.filetype == 'dtg')

t.go_to('seems to adore" parses 1')
t.press('dw')
t.wait_for_diagnostics({ 'test-failed' })
assert(vim.diagnostic.get(0)[1].lnum == vim.fn.line('.') - 1)
t.press('u')
t.wait_for_diagnostics({})

t.go_to('accept "small spicy')
t.press('K')
t.wait('the hover', function()
  return vim.b.lsp_floating_preview ~= nil
end)
local hover = t.text(vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview))
t.has(hover, '1 derivation')
assert(not hover:find('data:image'), 'Neovim cannot show images')

-- Each head of the SA-tree is drawn above its dependent.
local sa_tree = assert(hover:match('SA%-tree(.*)'), hover)
local function row_of(word)
  return select(2, sa_tree:sub(1, (assert(sa_tree:find(word), hover))):gsub('\n', ''))
end
assert(row_of('claims') < row_of('seems'), hover)
assert(row_of('seems') < row_of('adore'), hover)
assert(row_of('adore') < row_of('hotdogs'), hover)
assert(row_of('hotdogs') < row_of('spicy'), hover)
