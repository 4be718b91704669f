if not jit then
  return
end

local helper = require "support.helper"
local util = require "jit.util"

local new, keys = helper.ring, helper.keys

local function trace_endings(work)
  local script = assert(package.searchpath("support.traces", package.path))
  local child, endings = assert(io.popen(("luajit '%s' %s"):format(script, work))), {}
  for line in child:lines() do
    endings[line] = true
  end
  child:close()
  return endings
end

local function assert_compiles(work)
  local endings = trace_endings(work)
  assert.is_true(endings.loop)
  assert.is_nil(endings.stitch)
  assert.is_nil(endings.abort)
end

describe("under LuaJIT", function()
  local nodes = helper.numbered("node", 10)

  it("a loop of get is one trace, for strings and for numbers", function()
    assert_compiles("strings")
    assert_compiles("numbers")
  end)

  it("so is a loop of chash's find and next", function()
    assert_compiles("chash")
  end)

  it("so are those on a watched ring, between its checks", function()
    assert_compiles("watched")
    assert_compiles("follower")
    assert_compiles("follower-balanced")
    assert_compiles("generation")
  end)

  it("a compiled loop lets a watched ring take its file", function()
    local path = os.tmpname()
    helper.write(path, "v1\n")
    local ring = assert(require("samering").watch(path, {every = 0.02}))
    helper.write(path, "v2\n")
    local owner
    for _ = 1, 1e8 do
      owner = ring:get("k")
      if owner ~= "v1" then
        break
      end
    end
    os.remove(path)
    assert.equal("v2", owner)
  end)

  it("a ring with a hash function takes the C API, which stitches", function()
    assert.is_true(trace_endings("function").stitch)
  end)

  it("a compiled loop sees a change at once", function()
    local ring, wrong = new("1"), 0
    for i = 1, 5000 do
      if i % 1000 == 0 then
        ring:replace(tostring(i))
      end
      wrong = wrong + (tonumber(ring:get("k")) == math.max(1, i - i % 1000) and 0 or 1)
    end
    assert.equal(0, wrong)
  end)

  it("rings can be collected during a compiled loop", function()
    local expected, wrong, collected = new(nodes):get_many(keys), 0, 0
    local watched, ring = setmetatable({}, {__mode = "v"}), new(nodes)
    local compiled = false
    local function record(event, trace)
      compiled = compiled or event == "stop" and util.traceinfo(trace).linktype == "loop"
    end
    jit.flush()
    jit.attach(record, "trace")
    for i = 1, 200000 do
      local n = i % #keys + 1
      -- Each key is a new string, so that the collector runs from within the trace.
      wrong = wrong + (ring:get(("key:" .. n .. "/" .. i):sub(1, #keys[n])) == expected[n]
        and 0 or 1)
      if i % 1000 == 0 then
        watched[i / 1000], ring = ring, new(nodes)
      end
    end
    jit.attach(record)
    for i = 1, 200 do
      collected = collected + (watched[i] and 0 or 1)
    end
    assert.is_true(compiled)
    assert.is_true(collected > 0)
    assert.equal(0, wrong)
  end)

  it("a compiled loop still refuses a bad key", function()
    local ring = new(nodes)
    helper.raises("key", function()
      for i = 1, 1000 do
        ring:get(i < 1000 and i or 0.5)
      end
    end)
  end)
end)
