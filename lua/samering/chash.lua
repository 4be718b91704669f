-- A drop-in for resty.chash of lua-resty-balancer, with any scheme.

local core = require "samering.core"
local lookup = require "samering.lookup"
local samering = require "samering"

local find_point, next_point, get = lookup.find_point, lookup.next_point, lookup.get
local tostring, type = tostring, type

---@alias samering.chash.Id string|number  Hashed as `tostring` prints it.
---@alias samering.chash.Weights table<samering.chash.Id, number|string>

---A point's place on the ring, from 0. Opaque under a scheme that walks no ring.
---@alias samering.chash.Index integer|string|{key: string, rank: integer}

---@class samering.chash
---@field nodes table<samering.chash.Id, number>  Each id's weight. Only to be read.
---@field npoints integer
---@field size integer  The same as `npoints`.
---@field private _ring samering.Ring
---@field private _ids table<string, samering.chash.Id>  By the name that the ring knows.
---@field private _walks boolean  Whether retries go from point to point.
local chash = {}
local metatable = {__index = chash}

-- The ring is always that of the sorted map, so workers agree whatever their histories.
---@param self samering.chash
---@param nodes samering.chash.Weights
---@return string? problem  With one, nothing has changed.
local function rebuild(self, nodes)
  if type(nodes) ~= "table" then
    return "nodes must be a map from id to weight, got " .. type(nodes)
  end
  local weights, named, ids = {}, {}, {}
  for id, given in pairs(nodes) do
    local name, weight = tostring(id), tonumber(given)
    if not weight then
      return ("node %q: weight must be a number, got %s"):format(name, tostring(given))
    elseif named[name] then
      return ("node %q: two ids have this name"):format(name)
    end
    weights[id], named[name], ids[name] = weight, weight, id
  end

  local ring, problem = self._ring:replace(named)
  if not ring then
    return problem
  end
  self.nodes, self._ids = weights, ids
  self.npoints, self._walks = core.count_points(ring)
  self.size = self.npoints
end

---@param self samering.chash
---@param id samering.chash.Id
---@param weight number?  Nil deletes.
---@return string? problem
local function reweigh(self, id, weight)
  local nodes = {}
  for other, other_weight in pairs(self.nodes) do
    nodes[other] = other_weight
  end
  nodes[id] = weight
  return rebuild(self, nodes)
end

---@param weight number
---@return number?
local function unless_spent(weight)
  if weight <= 0 then
    return nil
  end
  return weight
end

-- Users of resty.chash check no results, so a fault must raise.
---@param problem string?
local function raise_if(problem)
  if problem then
    error(problem, 3)
  end
end

---@param nodes samering.chash.Weights
---@param options? samering.Options  The scheme is resty-chash unless given.
---@return samering.chash
function chash.new(_, nodes, options)
  if options ~= nil and type(options) ~= "table" then
    raise_if("options must be a map, got " .. type(options))
  end
  local settings = {scheme = "resty-chash"}
  for option, value in pairs(options or {}) do
    settings[option] = value
  end
  local ring, problem = samering.new({}, settings)
  raise_if(problem)

  local self = setmetatable({_ring = ring}, metatable)
  raise_if(rebuild(self, nodes))
  return self
end

---Replaces all the nodes.
---@param nodes samering.chash.Weights
function chash:reinit(nodes)
  raise_if(rebuild(self, nodes))
end

---@param id samering.chash.Id
function chash:delete(id)
  if self.nodes[id] then
    raise_if(reweigh(self, id, nil))
  end
end

---Adds to a node's weight, and adds the node if it is absent.
---@param id samering.chash.Id
---@param step? number|string  1 unless given.
function chash:incr(id, step)
  raise_if(reweigh(self, id, (self.nodes[id] or 0) + (tonumber(step) or 1)))
end

---Takes from a node's weight, and deletes the node if none is left.
---@param id samering.chash.Id
---@param step? number|string  1 unless given.
function chash:decr(id, step)
  if self.nodes[id] then
    local weight = self.nodes[id] - (tonumber(step) or 1)
    raise_if(reweigh(self, id, unless_spent(weight)))
  end
end

---Sets a node's weight. 0 deletes it.
---@param id samering.chash.Id
---@param weight? number|string
---@return true? unchanged
function chash:set(id, weight)
  weight = tonumber(weight) or 0
  if weight == (self.nodes[id] or 0) then
    return true
  end
  raise_if(reweigh(self, id, unless_spent(weight)))
end

---The key's owner, and the index from which `next` goes on. Nil when no node can take it.
---@param key any  Hashed as `tostring` prints it.
---@return samering.chash.Id?, samering.chash.Index?
function chash:find(key)
  key = tostring(key)
  if self._walks then
    local name, point = find_point(self._ring, key)
    return self._ids[name], point
  end
  local name = get(self._ring, key)
  return self._ids[name], name and key
end

---The node to retry on, and the index for the retry after that.
---@param index samering.chash.Index
---@return samering.chash.Id?, samering.chash.Index?
function chash:next(index)
  local kind = type(index)
  if self._walks and kind == "number" then
    local name, point = next_point(self._ring, index)
    return self._ids[name], point
  elseif self._walks or kind ~= "string" and kind ~= "table" then
    raise_if("index must come from find or next, got " .. kind)
  end

  -- With no ring to walk, go round the key's replicas.
  local key, rank = index, 2
  if kind == "table" then
    key, rank = index.key, index.rank + 1
  end
  local replicas = self._ring:replicas(key, rank)
  if rank > #replicas then
    rank = 1
  end
  local name = replicas[rank]
  return self._ids[name], name and {key = key, rank = rank}
end

return chash
