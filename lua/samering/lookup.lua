-- Private. The hot look-ups: through the FFI under LuaJIT, because a call into the C API breaks a
-- trace, and through the C API elsewhere. Whatever the FFI cannot answer goes to the C API too.

local core = require "samering.core"

local get, get_many, generation = core.get, core.get_many, core.generation
local find_point, next_point = core.find_point, core.next_point

---@class samering.lookup
---@field get fun(ring: samering.Ring, key: samering.Key): string?
---@field get_many fun(ring: samering.Ring, keys: samering.Key[]): (string|false)[]
---@field find_point fun(ring: samering.Ring, key: string): string?, integer?
---@field next_point fun(ring: samering.Ring, point: integer): string?, integer?
---@field generation fun(ring: samering.Ring): integer
local lookup = {
  get = get,
  get_many = get_many,
  find_point = find_point,
  next_point = next_point,
  generation = generation,
}

local has_ffi, ffi = false, nil
if package.loaded.jit then
  has_ffi, ffi = pcall(require, "ffi")
end
if not has_ffi then
  return lookup
end

local new_table = require "table.new"
local getmetatable, min, pairs, type = getmetatable, math.min, pairs, type
local address, names_of = core.open_ffi()

-- As in ffi.c. It has no name, so it cannot clash with another module's declarations.
local functions = ffi.cast([[const struct {
  int32_t (*get)(const void *ring, const char *key, size_t size);
  int32_t (*get_number)(const void *ring, double key);
  int32_t (*get_many)(const void *ring, const void *keys, size_t count, int32_t *owners);
  int32_t (*find_point)(const void *ring, const char *key, size_t size);
  int32_t (*next_point)(const void *ring, int32_t point);
  int32_t (*point_node)(const void *ring, int32_t point);
  double (*generation)(const void *ring);
} *]], address)

local ffi_get, ffi_get_number, ffi_get_many = functions.get, functions.get_number,
  functions.get_many
local ffi_find_point, ffi_next_point, ffi_point_node = functions.find_point, functions.next_point,
  functions.point_node
local ffi_generation = functions.generation

local NONE = -1

-- A finaliser may change a ring between any two lines. So each look-up ends by checking that the
-- ring still has the names it had at the start, which costs nothing in a trace.

function lookup.get(ring, key)
  local names = names_of[ring]
  if names then
    local kind, node = type(key), -1
    if kind == "string" then
      node = ffi_get(ring, key, #key)
    elseif kind == "number" then
      node = ffi_get_number(ring, key)
    end
    if node >= 0 and names_of[ring] == names then
      return names[node + 1]
    end
  end
  return get(ring, key)
end

local BATCH = 256
local texts = ffi.new("struct { const char *data; size_t size; }[?]", BATCH)
local nodes = ffi.new("int32_t[?]", BATCH)
local buffers_in_use = false

-- Gives nil unless `keys` is a list of strings.
local function owners_of_strings(ring, names, keys)
  local count = 0
  for _ in pairs(keys) do
    count = count + 1
  end
  local owners = new_table(count, 0)
  for first = 1, count, BATCH do
    local last = min(first + BATCH - 1, count)
    for i = first, last do
      local key = keys[i]
      if type(key) ~= "string" then
        return nil
      end
      -- The key's place among the owners keeps it alive while C reads it.
      local text = texts[i - first]
      owners[i], text.data, text.size = key, key, #key
    end
    if ffi_get_many(ring, texts, last - first + 1, nodes) < 0 then
      return nil
    end
    for i = first, last do
      owners[i] = names[nodes[i - first] + 1] or false
    end
  end
  return count > 0 and owners or nil
end

function lookup.get_many(ring, keys)
  local names = names_of[ring]
  if names and type(keys) == "table" and not getmetatable(keys) and not buffers_in_use then
    buffers_in_use = true
    local owners = owners_of_strings(ring, names, keys)
    buffers_in_use = false
    if owners and names_of[ring] == names then
      return owners
    end
  end
  return get_many(ring, keys)
end

function lookup.find_point(ring, key)
  local names = names_of[ring]
  if names and type(key) == "string" then
    local point = ffi_find_point(ring, key, #key)
    if point == NONE then
      return nil
    end
    local node = ffi_point_node(ring, point)
    if node >= 0 and names_of[ring] == names then
      return names[node + 1], point
    end
  end
  return find_point(ring, key)
end

function lookup.next_point(ring, last)
  local names = names_of[ring]
  if names then
    local point = ffi_next_point(ring, last)
    local node = ffi_point_node(ring, point)
    if node >= 0 and names_of[ring] == names then
      return names[node + 1], point
    end
  end
  return next_point(ring, last)
end

function lookup.generation(ring)
  local number = names_of[ring] and ffi_generation(ring)
  if number and number >= 0 then
    return number
  end
  return generation(ring)
end

return lookup
