-- Neovim's plugin managers load a repository from its root. This hands over to the plugin in editors/nvim.
if vim.g.loaded_tag_lsp then
  return
end
local root = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h')
local plugin = root .. '/editors/nvim'
vim.opt.runtimepath:append(vim.fn.escape(plugin, ','))
dofile(plugin .. '/plugin/tag-lsp.lua')
