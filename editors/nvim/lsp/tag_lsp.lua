---@type vim.lsp.Config
return {
  cmd = { require('tag-lsp.binary').find(), 'serve' },
  filetypes = { 'dtg' },
  root_markers = { '.git' },
  handlers = {
    ['tag-lsp/testsChanged'] = function()
      require('tag-lsp.trees').refresh()
    end,
  },
  on_attach = function(_, buffer)
    -- Verdicts come as inlay hints, which Neovim hides by default.
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
}
