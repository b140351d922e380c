local M = {}

function M.run(script)
  local ok, problem = xpcall(require, debug.traceback, script)
  if ok and vim.v.errmsg == '' then
    io.stdout:write('finished\n')
    vim.cmd('qall!')
  end
  io.stderr:write(ok and vim.v.errmsg or problem, '\n')
  vim.cmd('cquit!')
end

function M.wait(what, condition)
  assert(vim.wait(60000, condition, 20), 'gave up waiting for ' .. what)
end

function M.open(file)
  vim.cmd.edit(file)
  M.wait('the server', function()
    return #vim.lsp.get_clients({ bufnr = 0 }) == 1
  end)
end

function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'cW') > 0, text .. ' is not in the buffer')
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mtx', false)
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), '\n')
end

function M.has(text, part)
  assert(text:find(part, 1, true), ('%q is not in:\n%s'):format(part, text))
end

function M.wait_for_text(part, buffer)
  vim.wait(60000, function()
    return M.text(buffer):find(part, 1, true) ~= nil
  end, 20)
  M.has(M.text(buffer), part)
end

function M.wait_for_diagnostics(codes)
  M.wait('the diagnostics ' .. vim.inspect(codes), function()
    return vim.deep_equal(codes, vim.tbl_map(function(diagnostic)
      return diagnostic.code
    end, vim.diagnostic.get(0)))
  end)
end

return M
