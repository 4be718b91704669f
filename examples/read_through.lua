-- A memcached client for OpenResty that finds a key on its old owner after a resize.
--
--   local cache = require("read_through").new(assert(samering.watch("/etc/cache.ring")), 3600)
--
-- docs/guides/resize.md explains it. read_through.py and read_through.rb can share its servers.
local memcached = require "resty.memcached" -- Debian calls it "nginx.memcached".

local ReadThrough = {}
ReadThrough.__index = ReadThrough

-- The driver would escape keys, and the other languages would not find them.
local function as_written(key)
  assert(#key <= 250 and key:find("^[^%s%c]+$"), "memcached cannot take this key")
  return key
end

-- Sends one command to "host:port". Gives the answer, or nil for a plain "no"; else raises.
local function send(server, command, ...)
  local host, port = assert(server, "the ring has no live node"):match("^(.*):(%d+)$")
  local connection = assert(memcached:new({key_transform = {as_written, as_written}}))
  connection:set_timeout(5000)
  assert(connection:connect(host, tonumber(port)))
  local answer, problem, get_problem = connection[command](connection, ...)
  problem = problem or get_problem
  if not answer and problem and problem ~= "NOT_FOUND" and problem ~= "NOT_STORED" then
    error(server .. ": " .. problem)
  end
  connection:set_keepalive()
  return answer
end

-- Gives nil if the key did not move, or if its old owner is down or switched off.
local function at_old_owner(ring, command, key)
  local previous = ring:previous()
  local old = previous and previous:get(key)
  if not old or old == ring:get(key) or (ring:has(old) and ring:node(old).down) then
    return nil
  end
  local reached, answer = pcall(send, old, command, key)
  return reached and answer or nil
end

function ReadThrough.new(ring, ttl)
  return setmetatable({ring = ring, ttl = ttl}, ReadThrough)
end

function ReadThrough:get(key)
  local ring = self.ring
  local value = send(ring:get(key), "get", key)
  if value then
    return value
  end
  value = at_old_owner(ring, "get", key)
  -- Unlike `set`, `add` cannot overwrite a newer value.
  local copied = value and send(ring:get(key), "add", key, value, self.ttl)
  if copied and not at_old_owner(ring, "get", key) then
    send(ring:get(key), "delete", key) -- It was deleted while we copied it.
  end
  return value
end

function ReadThrough:set(key, value)
  at_old_owner(self.ring, "delete", key)
  send(self.ring:get(key), "set", key, value, self.ttl)
end

function ReadThrough:delete(key)
  at_old_owner(self.ring, "delete", key) -- First, or a reader could copy it back.
  send(self.ring:get(key), "delete", key)
end

return ReadThrough
