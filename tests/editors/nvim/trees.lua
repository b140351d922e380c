local t = require('support')

t.open('agreement.dtg')
local grammar = vim.api.nvim_get_current_win()

t.go_to('with a dog with them')
vim.cmd('TagTrees')
local trees = vim.api.nvim_get_current_buf()
assert(#vim.api.nvim_list_wins() == 2)
t.wait_for_text('Derivation 1 of 5')
local function drawing()
  return t.text(trees):match('Derived tree.*')
end
local first = assert(drawing())

t.press(']]')
t.wait_for_text('Derivation 2 of 5')
assert(drawing() ~= first)
t.press('9]]')
t.wait_for_text('Derivation 5 of 5')
t.press('[[')
t.wait_for_text('Derivation 4 of 5')
vim.cmd('TagTrees 1')
t.wait_for_text('Derivation 1 of 5')
assert(drawing() == first)

-- The split keeps to its sentence while the grammar changes around it.
vim.api.nvim_set_current_win(grammar)
t.go_to(', noun-pp')
t.press('DggO// A new line.<Esc>')
t.wait_for_text('1 derivation', trees)
t.has(t.text(trees), 'Mary sees the dog with a dog with them')

t.go_to('tree bridge')
vim.cmd('TagTrees')
assert(vim.api.nvim_get_current_buf() == trees)
t.wait_for_text('A bridge verb adjoins')
t.press('q')
assert(#vim.api.nvim_list_wins() == 1)

t.go_to('formalism')
vim.cmd('vertical TagTrees')
t.wait_for_text('Put the cursor in a test')
assert(vim.fn.winlayout()[1] == 'row')

-- An explanation is broken into lines that fit the split.
vim.api.nvim_set_current_win(grammar)
t.go_to('Mary sees they')
vim.cmd('TagTrees')
t.wait_for_text('`case` is `nom`')
for line in vim.gsplit(t.text(), '\n') do
  assert(vim.fn.strdisplaywidth(line) <= vim.api.nvim_win_get_width(0), line)
end
