-- Private. The hot look-ups: through the FFI under LuaJIT, because a call into the C API breaks a
-- trace, and through the C API elsewhere. Whatever the FFI cannot answer goes to the C API too.

local core = require "samering.core"

local get, find_point, next_point = core.get, core.find_point, core.next_point

---@class samering.lookup
---@field get fun(ring: samering.Ring, key: samering.Key): string?
---@field find_point fun(ring: samering.Ring, key: string): string?, integer?
---@field next_point fun(ring: samering.Ring, point: integer): string?, integer?
local lookup = {get = get, find_point = find_point, next_point = next_point}

local has_ffi, ffi = false, nil
if package.loaded.jit then
  has_ffi, ffi = pcall(require, "ffi")
end
if not has_ffi then
  return lookup
end

local type = type
local address, names_of = core.open_ffi()

-- As in lua_ffi.c. It has no name, so it cannot clash with another module's declarations.
local functions = ffi.cast([[const struct {
  int32_t (*get)(const void *ring, const char *key, size_t size);
  int32_t (*get_number)(const void *ring, double key);
  int32_t (*find_point)(const void *ring, const char *key, size_t size);
  int32_t (*next_point)(const void *ring, int32_t point);
  int32_t (*point_node)(const void *ring, int32_t point);
} *]], address)

-- Reading a member allocates. With that done here, no finaliser can change a ring between the
-- fetching of its names and the call.
local ffi_get, ffi_get_number = functions.get, functions.get_number
local ffi_find_point, ffi_next_point = functions.find_point, functions.next_point
local ffi_point_node = functions.point_node

function lookup.get(ring, key)
  local names = names_of[ring]
  if names then
    local kind, node = type(key), -1
    if kind == "string" then
      node = ffi_get(ring, key, #key)
    elseif kind == "number" then
      node = ffi_get_number(ring, key)
    end
    if node >= 0 then
      return names[node + 1]
    end
  end
  return get(ring, key)
end

function lookup.find_point(ring, key)
  local names = names_of[ring]
  if names and type(key) == "string" then
    local point = ffi_find_point(ring, key, #key)
    if point >= 0 then
      return names[ffi_point_node(ring, point) + 1], point
    end
  end
  return find_point(ring, key)
end

function lookup.next_point(ring, last)
  local names = names_of[ring]
  if names then
    local point = ffi_next_point(ring, last)
    if point >= 0 then
      return names[ffi_point_node(ring, point) + 1], point
    end
  end
  return next_point(ring, last)
end

return lookup
