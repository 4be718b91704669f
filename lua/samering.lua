-- Consistent hashing that matches the library you had. samering/types.lua describes the objects.

local core = require "samering.core"
local lookup = require "samering.lookup"

core.ring_methods.get, core.ring_methods.get_many = lookup.get, lookup.get_many

---@class samering
local samering = {}

---@type string
samering._VERSION = core.version

---Builds a ring. Raises for a wrong type, and gives nil and a message for any other fault.
---@type fun(nodes?: samering.Nodes, options?: samering.Options): samering.Ring?, string?
samering.new = core.new

---Reads a ring file. The options override the file's.
---@type fun(path: string, options?: samering.Options): samering.Ring?, string?
samering.load = core.load

---Reads the text of a ring file. The options override the file's.
---@type fun(text: string, options?: samering.Options): samering.Ring?, string?
samering.loads = core.loads

---The names that the option `scheme` takes.
---@type fun(): string[]
samering.schemes = core.schemes

return samering
