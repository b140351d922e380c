-- Finding the tag-lsp program.
local M = {}

local checkout = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h:h')

--- The program built in the plugin's own checkout, else the one installed.
---@return string
function M.find()
  local cargo = vim.env.CARGO_HOME or vim.fs.normalize('~/.cargo')
  for _, candidate in ipairs({ checkout .. '/target/release/tag-lsp', 'tag-lsp', cargo .. '/bin/tag-lsp' }) do
    if vim.fn.executable(candidate) == 1 then
      return vim.fn.exepath(candidate)
    end
  end
  return 'tag-lsp'
end

--- The program that the configuration names, unless the user starts the server with a function.
---@return string?
function M.configured()
  local command = vim.lsp.config.tag_lsp.cmd
  return type(command) == 'table' and command[1] or nil
end

--- What to tell the user if the configured program is not there.
---@return string?
function M.problem()
  local program = M.configured()
  if program and vim.fn.executable(program) == 0 then
    local message = 'The program "%s" was not found. Run "cargo build --release" in %s and restart Neovim.'
    return message:format(program, checkout)
  end
end

return M
