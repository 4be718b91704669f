-- The balancers that test_nginx.py runs inside nginx. Each takes a key and gives an address.
local balancer = require "ngx.balancer"
local chash = require "samering.chash"
local samering = require "samering"

local edge = {}
local balancers = {}

local function with_ring(weights, scheme, down)
  local ring = assert(samering.new(weights, {scheme = scheme}))
  if down then
    assert(ring:mark_down(down))
  end
  return function(key)
    return ring:get(key)
  end
end

-- Users of resty.chash match nginx by writing a NUL between host and port.
local function with_chash(weights, separator)
  local nodes, addresses = {}, {}
  for address, weight in pairs(weights) do
    local id = address:gsub(":", separator)
    nodes[id], addresses[id] = weight, address
  end
  local ring = chash:new(nodes)
  return function(key)
    return addresses[ring:find(key)]
  end
end

function edge.init(weights, down)
  balancers["/lua/nginx"] = with_ring(weights, "nginx", down)
  balancers["/lua/ketama"] = with_ring(weights, "ketama", down)
  balancers["/lua/chash"] = with_chash(weights, "\0")
  balancers["/lua/chash-plain"] = with_chash(weights, ":")
end

function edge.follow(path, every)
  edge.picker = chash:new(assert(samering.watch(path, {every = every})))
  balancers["/lua/follower"] = function(key)
    return (edge.picker:find(key))
  end
end

function edge.balance()
  assert(balancer.set_current_peer(balancers[ngx.var.uri](ngx.var.http_x_key)))
end

return edge
