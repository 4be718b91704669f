local assert = require "luassert"
local samering = require "samering"

local helper = {}

-- The checkout, for its data files. The module under test is always an installed one.
helper.root = debug.getinfo(1, "S").source:match("^@(.-)tests/lua/support/helper%.lua$")

helper.unpack = table.unpack or unpack

function helper.ring(nodes, options)
  local ring, problem = samering.new(nodes, options)
  return ring or error(problem, 2)
end

function helper.numbered(prefix, count)
  local list = {}
  for i = 1, count do
    list[i] = prefix .. i
  end
  return list
end

helper.keys = helper.numbered("key:", 200)

function helper.sorted_keys(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = key
  end
  table.sort(keys)
  return keys
end

function helper.read(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

-- Writes the file whole, and renames it into place.
function helper.write(path, text)
  local file = assert(io.open(path .. ".new", "wb"))
  file:write(text)
  file:close()
  assert(os.rename(path .. ".new", path))
end

-- Runs Lua code in a new process of this interpreter. Gives all that it prints, errors too.
function helper.run(code)
  local script = os.tmpname()
  helper.write(script, code)
  local interpreter = jit and "luajit" or "lua" .. _VERSION:match("%d%.%d")
  local child = assert(io.popen(("timeout 20 %s '%s' 2>&1"):format(interpreter, script)))
  local output = child:read("*a")
  child:close()
  os.remove(script)
  return output
end

-- Runs `work` as if in nginx, and gives the lines that it logged.
function helper.logged(work)
  local lines, globals = {}, getfenv and getfenv(0) or debug.getregistry()[2]
  rawset(globals, "ngx", {ERR = 4, log = function(_, ...)
    lines[#lines + 1] = table.concat({...})
  end})
  local ok, problem = pcall(work)
  rawset(globals, "ngx", nil)
  if not ok then
    error(problem, 0)
  end
  return lines
end

function helper.contains(fragment, text)
  assert.is_string(text)
  assert.matches(fragment, text, 1, true)
end

function helper.raises(fragment, ...)
  local ok, problem = pcall(...)
  assert.is_false(ok)
  helper.contains(fragment, problem)
end

-- Takes the results of a call that must give nil and a message.
function helper.refused(fragment, result, problem)
  assert.is_nil(result)
  helper.contains(fragment, problem)
end

-- An object that calls `finaliser` when it is collected.
function helper.on_collect(finaliser)
  if not newproxy then
    return setmetatable({}, {__gc = finaliser})
  end
  local object = newproxy(true)
  getmetatable(object).__gc = finaliser
  return object
end

-- Runs `work` while the collector never rests and every cycle calls `finaliser`.
function helper.under_stress(finaliser, work)
  local armed = true
  local function arm()
    helper.on_collect(function()
      if armed then
        finaliser()
        arm()
      end
    end)
  end
  local mode = _VERSION == "Lua 5.4" and collectgarbage("incremental")
  local pause, speed = collectgarbage("setpause", 0), collectgarbage("setstepmul", 1000)
  arm()
  collectgarbage()
  local ok, problem = pcall(work)
  armed = false
  collectgarbage("setpause", pause)
  collectgarbage("setstepmul", speed)
  if mode then
    collectgarbage(mode)
  end
  assert(ok, problem)
end

function helper.collect()
  for _ = 1, 4 do
    collectgarbage()
  end
end

-- A 32-bit hash that every Lua computes alike.
function helper.hash(text)
  local hash = 7
  for i = 1, #text do
    hash = (hash * 1000003 + text:byte(i) * 2654435761) % 4294967296
  end
  return hash
end

function helper.digest(text)
  local bytes, hash = {}, helper.hash(text)
  for i = 1, 16 do
    hash = (hash * 69069 + 1) % 4294967296
    bytes[i] = math.floor(hash / 16777216)
  end
  return string.char(helper.unpack(bytes))
end

function helper.module_file()
  for pattern in package.cpath:gmatch("[^;]+") do
    local path = pattern:gsub("%?", "samering/core")
    local file = io.open(path)
    if file then
      file:close()
      return path
    end
  end
end

-- One use of every call that allocates, each given a ring of the nodes "a", "b" and "c".
helper.calls = {
  new = function() return samering.new({a = {zone = "z"}, b = 2}, {hash_tag = "{}"}) end,
  loads = function() return samering.loads("x 1\ny 2 label=why\n") end,
  load = function() return samering.load(helper.root .. "tests/stored/format-1.ring") end,
  watch = function() return samering.watch(helper.root .. "tests/stored/format-1.ring") end,
  from_servers = function() return samering.from_servers("x:1:2,y", {scheme = "dalli"}) end,
  sync = function(ring) return ring:sync({"b", "x"}) end,
  previous = function(ring)
    local synced, problem = ring:copy():sync("x")
    return (synced or error(problem)):previous()
  end,
  options = function(ring) return ring:options() end,
  add = function(ring) return ring:add({"d", {name = "e", zone = "z"}}) end,
  remove = function(ring) return ring:remove({"a", "x"}) end,
  replace = function(ring) return ring:replace({x = 1, y = 1}) end,
  clear = function(ring) return ring:clear() end,
  swap = function(ring) return ring:swap("a", "z") end,
  mark_down = function(ring) return ring:mark_down("a") end,
  copy = function(ring) return ring:copy() end,
  get = function(ring) return ring:get(12345) end,
  get_many = function(ring) return ring:get_many({"k", 2, "m"}) end,
  group = function(ring) return ring:group({"k", 2, "m"}) end,
  replicas = function(ring) return ring:replicas("k", 2, {distinct_zones = true}) end,
  nodes = function(ring) return ring:nodes() end,
  node = function(ring) return ring:node("b") end,
  warnings = function(ring) return ring:warnings() end,
  token = function(ring) return ring:token("k") end,
  tokens = function(ring) return ring:tokens()() end,
  points = function(ring) return ring:points("b") end,
  ranges = function(ring) return ring:ranges("b") end,
  buckets = function(ring) return ring:buckets(8) end,
  shares = function(ring) return ring:shares() end,
  diff = function(ring) return ring:diff(helper.ring({"b", "d"})) end,
  moves = function(ring) return ring:moves(helper.ring({"b", "d"}), {"k", 2, "m"}) end,
  balancer = function(ring) return ring:balancer(1.25):acquire("k") end,
  dump = function(ring) return ring:dump() end,
  fingerprint = function(ring) return ring:fingerprint() end,
  tostring = function(ring) return tostring(ring) end,
}

return helper
