-- samering in every Lua, and libmemcached through LuaJIT's FFI.
-- bench/README.md describes the protocol.

local function read_lines(variable)
  local lines = {}
  for line in io.lines(os.getenv(variable)) do
    lines[#lines + 1] = line
  end
  return lines
end

local nodes, keys = read_lines("BENCH_NODES"), read_lines("BENCH_KEYS")
local work, batch = os.getenv("BENCH_WORK"), tonumber(os.getenv("BENCH_BATCH"))

local libraries = {}

function libraries.samering()
  local samering, options = require "samering", {scheme = os.getenv("BENCH_SCHEME")}
  if work == "watch" then
    return assert(samering.watch(os.getenv("BENCH_NODES"), options))
  end
  return assert(samering.new(nodes, options))
end

function libraries.libmemcached()
  local ffi = require "ffi"
  ffi.cdef [[
    void *memcached_create(void *client);
    int memcached_server_add(void *client, const char *host, uint16_t port);
    int memcached_behavior_set(void *client, int flag, uint64_t value);
    uint32_t memcached_generate_hash(const void *client, const char *key, size_t size);
  ]]
  local KETAMA_WEIGHTED = 16
  local lib = ffi.load("libmemcached.so.11")
  local client = lib.memcached_create(nil)
  for _, name in ipairs(nodes) do
    local host, port = name:match("(.*):(%d+)")
    assert(lib.memcached_server_add(client, host, tonumber(port)) == 0)
  end
  assert(lib.memcached_behavior_set(client, KETAMA_WEIGHTED, 1) == 0)
  return {get = function(_, key)
    return nodes[lib.memcached_generate_hash(client, key, #key) + 1]
  end}
end

local ring = libraries[os.getenv("BENCH_LIBRARY")]()

-- Each keeps its results, or LuaJIT would leave out the work of making them.
local works = {}

function works.get(items, results)
  for i = 1, #items do
    results[i] = ring:get(items[i])
  end
end

function works.chain(items, results)
  local band, owner = require("bit").band, ""
  for i = 1, #items do
    -- No name is that long, so this adds 0, but only once the last owner is known.
    owner = ring:get(items[i + band(#owner, 0x10000)])
    results[i] = owner
  end
end

function works.get_many(items, results)
  for i = 1, #items do
    results[i] = ring:get_many(items[i])
  end
end

works.watch = works.get

-- These two are timed with no keys, and given some only to check their owners.
function works.build(items, results)
  local built = libraries.samering()
  for i = 1, #items do
    results[i] = built:get(items[i])
  end
end

function works.sync(items, results)
  assert(ring:sync(nodes))
  works.get(items, results)
end

local function arguments(first, count)
  local items, batched = {}, work == "get_many"
  for i = 0, count - 1 do
    local key = keys[first + i + 1]
    if not batched then
      items[i + 1] = key
    elseif i % batch == 0 then
      items[#items + 1] = {key}
    else
      table.insert(items[#items], key)
    end
  end
  return items
end

io.stdout:setvbuf("line")
print("ready")
for request in io.lines() do
  local verb, first, count, passes = request:match("(%a+) (%d+) (%d+) (%d+)")
  local items, results = arguments(tonumber(first), tonumber(count)), {}
  for i = 1, #items do
    results[i] = false
  end
  local start = os.clock()
  for _ = 1, tonumber(passes) do
    works[work](items, results)
  end
  local elapsed = os.clock() - start
  if verb == "owners" then
    for i, result in ipairs(results) do
      results[i] = type(result) == "table" and table.concat(result, " ") or result
    end
    print(table.concat(results, " "))
  else
    print(string.format("%.0f", elapsed * 1e9))
  end
end
