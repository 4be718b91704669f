if not jit then
  return
end

local chash = require "samering.chash"
local helper = require "support.helper"
local util = require "jit.util"

local new, keys = helper.ring, helper.keys

-- How each trace that `work` starts ends: "loop", "stitch", "abort" and so on.
local function trace_endings(work)
  local endings = {}
  local function record(event, trace)
    if event == "stop" then
      endings[util.traceinfo(trace).linktype] = true
    elseif event == "abort" then
      endings.abort = true
    end
  end
  jit.flush()
  jit.attach(record, "trace")
  work()
  jit.attach(record)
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
    local ring, numbers = new(nodes):add("later"):copy(), {}
    for i = 1, #keys do
      numbers[i] = i * 1e9
    end
    for _, list in ipairs({keys, numbers}) do
      local owners = {}
      assert_compiles(function()
        for i = 1, #list do
          owners[i] = ring:get(list[i])
        end
      end)
      assert.same(ring:get_many(list), owners)
    end
  end)

  it("so is a loop of chash's find and next", function()
    local picker, retries = chash:new({a = 1, b = 2}), {}
    assert_compiles(function()
      for i = 1, #keys do
        local _, index = picker:find(keys[i])
        retries[i] = picker:next(index)
      end
    end)
    assert.equal(#keys, #retries)
  end)

  it("a ring with a hash function takes the C API, which stitches", function()
    local ring, owners = new(nodes, {scheme = "uhashring", hash = string.len}), {}
    assert.is_true(trace_endings(function()
      for i = 1, #keys do
        owners[i] = ring:get(keys[i])
      end
    end).stitch)
    assert.same(ring:get_many(keys), owners)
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
    local endings = trace_endings(function()
      for i = 1, 200000 do
        local n = i % #keys + 1
        -- Each key is a new string, so that the collector runs from within the trace.
        wrong = wrong + (ring:get(("key:" .. n .. "/" .. i):sub(1, #keys[n])) == expected[n]
          and 0 or 1)
        if i % 1000 == 0 then
          watched[i / 1000], ring = ring, new(nodes)
        end
      end
    end)
    for i = 1, 200 do
      collected = collected + (watched[i] and 0 or 1)
    end
    assert.is_true(endings.loop)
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
