-- :TagTrees, a split that pages through a sentence's derivations.
local M = {}

---@class tag_lsp.Pictures The reply to `tag-lsp/pictures`.
---@field title string
---@field summary string
---@field count string?
---@field index integer
---@field hasNext boolean
---@field pictures { title: string, content: string }[]

---@class tag_lsp.View
---@field buffer integer the split's buffer
---@field source integer the grammar's buffer
---@field mark integer the place that is drawn; it moves with edits
---@field index integer which derivation, from 0
---@field cancel function? stops the request under way

local namespace = vim.api.nvim_create_namespace('tag-lsp.trees')

---@type tag_lsp.View?
local view

---@param source integer
---@return vim.lsp.Client?
local function client_of(source)
  return vim.lsp.get_clients({ name = 'tag_lsp', bufnr = source })[1]
end

---@param buffer integer
---@param blocks { [1]: string, [2]: string? }[] texts and their highlight groups
local function write(buffer, blocks)
  local lines, groups = {}, {}
  for _, block in ipairs(blocks) do
    for line in vim.gsplit((block[1]:gsub('\n$', '')), '\n') do
      lines[#lines + 1] = line
      groups[#lines] = block[2]
    end
  end
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  for row, group in pairs(groups) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, row - 1, 0, { end_col = #lines[row], hl_group = group })
  end
end

--- The split does not wrap, for the pictures' sake, so prose is broken here.
---@param text string
---@param width integer
---@return string
local function wrapped(text, width)
  local column = 0
  return (text:gsub('(%s*)(%S+)', function(space, word)
    local size = vim.fn.strdisplaywidth(word)
    if column > 0 and not space:find('\n') and column + #space + size > width then
      space = '\n'
    end
    local indent = space:match('\n( *)$')
    column = (indent and #indent or column + #space) + size
    return space .. word
  end))
end

---@param result tag_lsp.Pictures
---@param width integer
---@return { [1]: string, [2]: string? }[]
local function blocks_of(result, width)
  local blocks = { { wrapped(result.title, width), 'Title' }, { wrapped(result.summary, width), 'Comment' } }
  if result.hasNext or result.index > 0 then
    local total = result.count and ' of ' .. (result.count == 'infinite' and '∞' or result.count) or ''
    blocks[2] = { ('Derivation %d%s   ]] next   [[ previous   q close'):format(result.index + 1, total), 'Comment' }
  end
  for _, picture in ipairs(result.pictures) do
    vim.list_extend(blocks, { { '' }, { picture.title, 'Label' }, { picture.content } })
  end
  return blocks
end

---@param current tag_lsp.View
local function cancel(current)
  if current.cancel then
    current.cancel()
    current.cancel = nil
  end
end

---@param current tag_lsp.View
local function draw(current)
  cancel(current)
  local client = vim.api.nvim_buf_is_loaded(current.source) and client_of(current.source)
  if not client then
    return write(current.buffer, { { 'The grammar is closed, or its server has stopped.', 'WarningMsg' } })
  end
  local row, column = unpack(vim.api.nvim_buf_get_extmark_by_id(current.source, namespace, current.mark, {}))
  local line = vim.api.nvim_buf_get_lines(current.source, row, row + 1, false)[1] or ''
  local params = {
    textDocument = vim.lsp.util.make_text_document_params(current.source),
    position = { line = row, character = vim.str_utfindex(line, client.offset_encoding, column, false) },
    index = current.index,
  }
  local cancelled = false
  local _, request = client:request('tag-lsp/pictures', params, function(problem, result)
    if cancelled then
      return
    end
    current.cancel = nil
    if result then
      current.index = result.index
      local window = vim.fn.win_findbuf(current.buffer)[1] or 0
      write(current.buffer, blocks_of(result, vim.api.nvim_win_get_width(window)))
    else
      local message = problem and problem.message or 'Put the cursor in a test, a tree or a set, and run :TagTrees.'
      write(current.buffer, { { message, 'WarningMsg' } })
    end
  end, current.source)
  current.cancel = function()
    cancelled = true
    if request then
      client:cancel_request(request)
    end
  end
end

local function forget()
  if view then
    cancel(view)
    if vim.api.nvim_buf_is_loaded(view.source) then
      vim.api.nvim_buf_del_extmark(view.source, namespace, view.mark)
    end
    view = nil
  end
end

---@param direction 1|-1
---@return function
local function turn(direction)
  return function()
    if view then
      view.index = math.max(view.index + direction * vim.v.count1, 0)
      draw(view)
    end
  end
end

---@return integer
local function new_buffer()
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'tag-lsp://trees')
  vim.bo[buffer].bufhidden = 'wipe'
  vim.keymap.set('n', ']]', turn(1), { buffer = buffer, desc = 'Next derivation' })
  vim.keymap.set('n', '[[', turn(-1), { buffer = buffer, desc = 'Previous derivation' })
  vim.keymap.set('n', 'q', '<Cmd>bwipeout<CR>', { buffer = buffer, desc = 'Close', nowait = true })
  vim.api.nvim_create_autocmd('BufUnload', { buffer = buffer, callback = forget })
  return buffer
end

---@param buffer integer
---@param modifiers table as in `:vertical TagTrees`
local function enter(buffer, modifiers)
  local window = vim.fn.bufwinid(buffer)
  if window ~= -1 then
    return vim.api.nvim_set_current_win(window)
  end
  vim.cmd.sbuffer({ tostring(buffer), mods = modifiers })
  for option, value in pairs({ wrap = false, number = false, relativenumber = false, spell = false, list = false }) do
    vim.wo[0][0][option] = value
  end
  vim.bo[buffer].filetype = 'dtgtrees'
end

--- Draws the item under the cursor; in the split itself, turns to another derivation.
---@param number integer which derivation, from 1
---@param modifiers table
function M.open(number, modifiers)
  local source = vim.api.nvim_get_current_buf()
  if view and view.buffer == source then
    view.index = number - 1
    return draw(view)
  end
  if not client_of(source) then
    return vim.notify('tag-lsp is not running on this buffer. See :checkhealth tag-lsp', vim.log.levels.ERROR)
  end
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  local buffer = view and view.buffer or new_buffer()
  forget()
  local mark = vim.api.nvim_buf_set_extmark(source, namespace, row - 1, column, {})
  view = { buffer = buffer, source = source, mark = mark, index = number - 1 }
  write(buffer, { { 'Parsing…', 'Comment' } })
  enter(buffer, modifiers)
  draw(view)
end

--- Draws again after the grammar has changed. A slow sentence that is under way is left to finish.
function M.refresh()
  if view and not view.cancel then
    draw(view)
  end
end

return M
