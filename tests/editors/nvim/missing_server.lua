local t = require('support')

vim.cmd.edit('hotdogs.dtg')
t.wait('the warning', function()
  return vim.fn.execute('messages'):find('"tag-lsp" was not found. Run "cargo build --release"', 1, true) ~= nil
end)

vim.cmd('checkhealth tag-lsp')
t.wait_for_text('ERROR The program "tag-lsp" was not found')
