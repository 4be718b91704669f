-- A service on the Lua example, for nginx. A request is the header X-Request.
local samering = require "samering"

local service = {}
local cache

function service.init(example, path, every)
  local in_openresty, driver = pcall(require, "resty.memcached")
  package.loaded["resty.memcached"] = in_openresty and driver or require "nginx.memcached"
  cache = dofile(example).new(assert(samering.watch(path, {every = every})), 600)
end

local function answer(verb, words)
  if verb == "pid" then
    return ngx.worker.pid()
  elseif verb == "fingerprint" then
    return cache.ring:fingerprint()
  elseif verb == "get" then
    local values = {}
    for key in words do
      values[#values + 1] = cache:get(key) or "-"
    end
    return table.concat(values, " ")
  elseif verb == "set" then
    local version = words()
    for key in words do
      cache:set(key, version .. "=" .. key)
    end
  else
    for key in words do
      cache:delete(key)
    end
  end
  return "done"
end

function service.serve()
  local words = ngx.var.http_x_request:gmatch("[^ ]+")
  ngx.print(answer(words(), words))
end

return service
