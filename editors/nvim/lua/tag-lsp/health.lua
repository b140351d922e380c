-- :checkhealth tag-lsp
local binary = require('tag-lsp.binary')

local M = {}

local function check_program()
  local problem, program = binary.problem(), binary.configured()
  if problem then
    vim.health.error(problem, ':help tag-lsp-install')
  elseif program then
    local result = vim.system({ program, '--version' }, { text = true }):wait(10000)
    if result.code == 0 then
      vim.health.ok(('%s (%s)'):format(vim.trim(result.stdout), program))
    else
      vim.health.error(('"%s --version" failed: %s'):format(program, result.stderr), 'Build it again.')
    end
  end
end

local function check_filetype()
  local filetype = vim.filetype.match({ filename = 'grammar.dtg' })
  if filetype == 'dtg' then
    vim.health.ok('*.dtg files have the filetype "dtg"')
  else
    vim.health.error(('*.dtg files have the filetype "%s"'):format(filetype), 'Another plugin may claim them.')
  end
end

local function check_clients()
  local clients = vim.lsp.get_clients({ name = 'tag_lsp' })
  for _, client in ipairs(clients) do
    vim.health.ok(('The server is running, on %d buffer(s)'):format(vim.tbl_count(client.attached_buffers)))
  end
  if #clients == 0 then
    vim.health.info('The server is not running. It starts when you open a .dtg file.')
  end
end

function M.check()
  vim.health.start('tag-lsp')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('Neovim 0.11 or later is needed.')
    return
  end
  check_program()
  check_filetype()
  check_clients()
end

return M
