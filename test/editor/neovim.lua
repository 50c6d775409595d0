-- Drives Neovim's own client, 0.7 or later, on the open template. What it sees goes into seen.json.
local function steps()
  local settings = { name = 'overmodel', cmd = vim.json.decode(vim.env.SERVER), root_dir = vim.fn.getcwd() }
  local id = (vim.lsp.start or vim.lsp.start_client)(settings)
  vim.lsp.buf_attach_client(0, id)
  local client = vim.lsp.get_client_by_id(id)
  local function wait(holds) assert(vim.wait(30000, holds, 20), 'gave up waiting') end
  wait(function() return client.initialized end)

  local line = vim.api.nvim_get_current_line()
  vim.api.nvim_set_current_line((line:gsub('db.host', 'db.hots')))
  wait(function() return #vim.diagnostic.get(0) > 0 end)
  local mark = vim.diagnostic.get(0)[1]
  local seen = { marked = vim.api.nvim_get_current_line():sub(mark.col + 1, mark.end_col) }
  vim.api.nvim_set_current_line(line)
  wait(function() return #vim.diagnostic.get(0) == 0 end)

  vim.fn.search('host')
  local function ask(method, more)
    local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, client.offset_encoding), more or {})
    return vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 30000)[id].result
  end
  seen.hover = ask('hover').contents.value
  seen.definitions = #ask('definition')
  vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'db.server' }), client.offset_encoding)
  vim.fn.writefile({ vim.json.encode(seen) }, 'seen.json')
end

local ok, cause = pcall(steps)
if not ok then io.stderr:write(cause) end
vim.cmd(ok and 'wqall' or 'cquit')
