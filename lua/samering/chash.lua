-- A drop-in for resty.chash of lua-resty-balancer, with any scheme.

local samering = require "samering" -- first, since it explains a missing C module
local core = require "samering.core"
local lookup = require "samering.lookup"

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
---@field private _ids? table<string, samering.chash.Id>  By name. Nil if the ring is the caller's.
---@field private _walks? boolean  Whether retries go from point to point. Nil if that may change.
local chash = {}
local metatable = {__index = chash}

-- A picker that follows the caller's ring works out its fields when they are read.
local fields = {}
local follower_metatable = {
  __index = function(self, key)
    return chash[key] or fields[key] and fields[key](self._ring)
  end,
}

function fields.nodes(ring)
  local snapshot, weights = ring:copy(), {}
  for _, name in ipairs(snapshot:nodes()) do
    weights[name] = snapshot:node(name).weight
  end
  return weights
end

function fields.npoints(ring)
  return (core.count_points(ring))
end

fields.size = fields.npoints

---@param byte string
---@return string
local function escape(byte)
  return ("\\x%02x"):format(byte:byte())
end

-- A name must be UTF-8. Any other id is hashed as the label of a node whose name is made up.
---@param named table<string, number|samering.Record>
---@param ids table<string, samering.chash.Id>
local function rename_raw_ids(named, ids)
  local raw = {}
  for text in pairs(named) do
    if text:find("[\128-\255]") and not core.is_name(text) then
      raw[#raw + 1] = text
    end
  end
  table.sort(raw)
  for number, text in ipairs(raw) do
    local name = ("%s #%d"):format(text:sub(1, 40):gsub("[\128-\255]", escape), number)
    while named[name] do
      name = name .. "'"
    end
    named[name], ids[name] = {weight = named[text], label = text}, ids[text]
    named[text], ids[text] = nil, nil
  end
end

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
  rename_raw_ids(named, ids)

  local ring, problem = core.replace_raw(self._ring, named)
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

---@param self samering.chash
local function refuse_if_following(self)
  if not self._ids then
    error("this picker follows a ring; change the ring instead", 3)
  end
end

---Given a ring, the picker follows it through every change, and a node's id is its name.
---@param nodes samering.chash.Weights|samering.Ring
---@param options? samering.Options  The scheme is resty-chash unless given. Not with a ring.
---@return samering.chash
function chash.new(_, nodes, options)
  if core.is_ring(nodes) then
    raise_if(options ~= nil and "a ring brings its own options; leave them out" or nil)
    return setmetatable({_ring = nodes}, follower_metatable)
  end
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
  refuse_if_following(self)
  raise_if(rebuild(self, nodes))
end

---@param id samering.chash.Id
function chash:delete(id)
  refuse_if_following(self)
  if self.nodes[id] then
    raise_if(reweigh(self, id, nil))
  end
end

---Adds to a node's weight, and adds the node if it is absent.
---@param id samering.chash.Id
---@param step? number|string  1 unless given.
function chash:incr(id, step)
  refuse_if_following(self)
  raise_if(reweigh(self, id, (self.nodes[id] or 0) + (tonumber(step) or 1)))
end

---Takes from a node's weight, and deletes the node if none is left.
---@param id samering.chash.Id
---@param step? number|string  1 unless given.
function chash:decr(id, step)
  refuse_if_following(self)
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
  refuse_if_following(self)
  weight = tonumber(weight) or 0
  if weight == (self.nodes[id] or 0) then
    return true
  end
  raise_if(reweigh(self, id, unless_spent(weight)))
end

---@param self samering.chash
---@param name string?
---@return samering.chash.Id?
local function id_of(self, name)
  local ids = self._ids
  if ids then
    return ids[name]
  end
  return name
end

---The key's owner, and the index from which `next` goes on. Nil when no node can take it.
---@param key any  Hashed as `tostring` prints it.
---@return samering.chash.Id?, samering.chash.Index?
function chash:find(key)
  key = tostring(key)
  if self._walks ~= false then
    local name, point = find_point(self._ring, key)
    if name then
      return id_of(self, name), point
    end
  end
  local name = get(self._ring, key)
  return id_of(self, name), name and key
end

---The node to retry on, and the index for the retry after that.
---@param index samering.chash.Index
---@return samering.chash.Id?, samering.chash.Index?
function chash:next(index)
  local kind = type(index)
  if self._walks ~= false and kind == "number" then
    local name, point = next_point(self._ring, index)
    return id_of(self, name), point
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
  return id_of(self, name), name and {key = key, rank = rank}
end

---The fingerprint of the ring in use, to compare with those of other workers and services.
---@return string
function chash:fingerprint()
  return self._ring:fingerprint()
end

return chash
