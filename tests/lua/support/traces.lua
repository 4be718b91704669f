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
if work == "watched" or work == "generation" or work:match("follower") then
  local path = os.tmpname()
  local file = assert(io.open(path, "w"))
  file:write("a\nb\nc\n")
  file:close()
  ring = assert(samering.watch(path, {every = 1000, scheme = work:match("balanced")}))
  os.remove(path)
end
local picker = chash:new(work == "chash" and {a = 1, b = 2} or ring)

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
if work == "follower-balanced" then
  for i = 1, #keys do
    results[i] = picker:find(keys[i])
  end
elseif work == "generation" then
  for i = 1, #keys do
    results[i] = ring:generation() == 0 and ring:get(keys[i])
  end
elseif work == "chash" or work == "follower" then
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
