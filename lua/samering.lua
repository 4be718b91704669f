-- Consistent hashing that matches the library you had. samering/types.lua describes the objects.

local loaded, core = pcall(require, "samering.core")
if not loaded then
  local version = _VERSION:match("%d+%.%d+")
  error(("samering's C module is missing, or was not built for Lua %s. To install it, run this in "
    .. "samering's source folder:\n  luarocks --lua-version %s make\nLua said: %s")
    :format(version, version, tostring(core)), 0)
end

local lookup = require "samering.lookup"

for _, name in ipairs({"get", "get_many", "generation"}) do
  core.ring_methods[name] = lookup[name]
end

-- A watched ring has no caller to give its warnings to. nginx logs nothing milder than an error
-- unless told to, and Lua 5.4's `warn` starts switched off, so neither would reach anyone.
core.set_warner(function(message)
  local ngx = rawget(_G, "ngx")
  if ngx then
    ngx.log(ngx.ERR, "samering: ", message)
  else
    io.stderr:write("samering: " .. message .. "\n")
  end
end)

---@class samering
local samering = {}

---@type string
samering._VERSION = core.version

---Builds a ring. Raises for a wrong type, and gives nil and a message for any other fault.
---@type fun(nodes?: samering.Nodes, options?: samering.Options): samering.Ring?, string?
samering.new = core.new

---Reads servers as the scheme's own client reads its setting, such as "a:11211:2,b".
---@type fun(servers: string|string[], options?: samering.Options): samering.Ring?, string?
samering.from_servers = core.from_servers

---Reads a ring file. The options override the file's.
---@type fun(path: string, options?: samering.Options): samering.Ring?, string?
samering.load = core.load

---Reads the text of a ring file. The options override the file's.
---@type fun(text: string, options?: samering.Options): samering.Ring?, string?
samering.loads = core.loads

---Like `load`, but the ring follows its file: a look-up checks it at most once in `every` seconds.
---On a bad file it keeps the last good ring, and warns once in nginx's log or on standard error.
---@type fun(path: string, options?: samering.WatchOptions): samering.Ring?, string?
samering.watch = core.watch

---The names that the option `scheme` takes.
---@type fun(): string[]
samering.schemes = core.schemes

return samering
