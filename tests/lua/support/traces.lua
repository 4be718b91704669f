-- Runs one loop of look-ups, and prints how its traces end: "loop", "stitch", "abort" and so on.
-- It needs a process of its own: under busted, LuaJIT now and then traces the harness instead.
local chash = require "samering.chash"
local samering = require "samering"
local util = require "jit.util"

local work = arg[1]
local keys, results, endings = {}, {}, {}
for i = 1, 2000 do
  keys[i] = work == "numbers" and i * 1e9 or "key:" .. i
end
local options = work == "function" and {scheme = "uhashring", hash = string.len} or nil
local ring = assert(samering.new({"a", "b", "c"}, options)):add("later"):copy()
local picker = chash:new({a = 1, b = 2})

local function record(event, trace)
  if event == "stop" then
    endings[util.traceinfo(trace).linktype] = true
  elseif event == "abort" then
    endings.abort = true
  end
end
jit.off(record)
jit.flush()
jit.attach(record, "trace")
if work == "chash" then
  for i = 1, #keys do
    local owner, index = picker:find(keys[i])
    results[i] = picker:next(index) and owner
  end
else
  for i = 1, #keys do
    results[i] = ring:get(keys[i])
  end
end
jit.attach(record)

jit.off()
for i, key in ipairs(keys) do
  assert(results[i] == (work == "chash" and picker:find(key) or ring:replicas(key, 1)[1]))
end
for ending in pairs(endings) do
  print(ending)
end
