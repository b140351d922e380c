local t = require('support')

t.open('hotdogs.dtg')
local client = vim.lsp.get_clients({ bufnr = 0 })[1]

local function hints()
  return #vim.lsp.inlay_hint.get({ bufnr = 0 })
end
t.wait('a verdict beside each test', function()
  return hints() == 5
end)

t.go_to('noun = ')
vim.lsp.buf.rename('nominal')
t.wait_for_text('word "hotdogs" = nominal')
t.has(t.text(), 'tree nominal = ')

-- Completion needs Insert mode to last while the server answers, so the keys are fed without leaving it.
local offered
local timer = assert(vim.uv.new_timer())
local deadline = vim.uv.now() + 60000
timer:start(20, 20, vim.schedule_wrap(function()
  if not offered and (vim.fn.pumvisible() == 1 or vim.uv.now() > deadline) then
    offered = vim.fn.complete_info({ 'items' }).items
    vim.api.nvim_input('<C-y><Esc>')
  end
end))
vim.o.completeopt = 'menuone'
vim.api.nvim_feedkeys(vim.keycode('Goword "big" = adj<C-x><C-o>'), 'mtx!', false)
timer:close()
assert(vim.api.nvim_get_current_line() == 'word "big" = adjective', vim.inspect(offered))

t.press('gcc')
assert(vim.api.nvim_get_current_line() == '// word "big" = adjective')

client:notify('workspace/didChangeConfiguration', { settings = { ['tag-lsp'] = { hints = false } } })
t.wait('the hints to go', function()
  return hints() == 0
end)
