local folder = vim.fs.dirname(vim.fs.dirname(debug.getinfo(1, 'S').source:sub(2)))
local cases = vim.json.decode(table.concat(vim.fn.readfile(folder .. '/highlighting.json'))).cases

vim.cmd.edit('new.dtg')
for row, case in ipairs(cases) do
  vim.fn.setline(row, case[1])
end
for row, case in ipairs(cases) do
  for piece, _, expected in vim.iter(case):skip(1):map(unpack) do
    for _, column in ipairs({ case[1]:find(piece, 1, true) }) do
      local group = vim.fn.synIDattr(vim.fn.synID(row, column, 1), 'name')
      assert(group == expected, ('%s in %s is %q, not %s'):format(piece, case[1], group, expected))
    end
  end
end
