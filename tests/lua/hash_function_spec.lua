local helper = require "support.helper"
local samering = require "samering"

local new, keys, raises = helper.ring, helper.keys, helper.raises

-- A ring whose hash function can be given a fault once it is built.
local function rigged(scheme, hash)
  local rig = {}
  rig.ring = new({"a", "b", "c"}, {scheme = scheme, hash = function(text)
    if rig.fault then
      return rig.fault(text)
    end
    return hash(text)
  end})
  return rig.ring, rig
end

local hashing_calls = {"add", "replace", "sync", "get", "get_many", "group", "replicas", "token",
  "diff", "moves", "balancer"}

describe("a hash function", function()
  it("gets bytes and places keys", function()
    local seen = {}
    local positions = {a = 100, b = 4000000000, ["k\0\255"] = 100, ["12"] = 101}
    local ring = new({"a", "b"}, {scheme = "go-consistenthash", hash = function(text, ...)
      seen[#seen + 1] = text
      assert.equal(0, select("#", ...))
      return positions[text]
    end})
    assert.equal("a", ring:get("k\0\255"))
    assert.equal("b", ring:get(12))
    assert.same({"a", "b", "k\0\255", "12"}, seen)
  end)

  it("may give a digest, or an integer of 64 bits", function()
    local function position(scheme, result)
      return new("a", {scheme = scheme, hash = function() return result end}):position("k")
    end
    assert.equal(0x04030201, position("node-hashring", ("\1\2\3\4"):rep(4)))
    assert.equal("8000000000000800", position("uhashring", 2 ^ 63 + 2048))
    if math.maxinteger then
      assert.equal("7fffffffffffffff", position("uhashring", math.maxinteger))
      assert.equal("fffffffffffffffe", position("uhashring", -2))
    end
  end)

  it("leaves a ring with no fingerprint and no dump", function()
    local ring = rigged("go-consistenthash", helper.hash)
    raises("function", ring.fingerprint, ring)
    raises("function", ring.dump, ring)
  end)

  it("lives on in changes, copies and balancers", function()
    local expected = rigged("uhashring", helper.hash):add("d"):get_many(keys)
    local copy = rigged("uhashring", helper.hash):copy()
    local balancer = rigged("uhashring", helper.hash):add("d"):balancer(100)
    helper.collect()
    assert.same(expected, copy:clear():add({"a", "b", "c", "d"}):get_many(keys))
    assert.equal(expected[1], balancer:acquire(keys[1]))
  end)

  it("is each ring's own in a call on two", function()
    local function always(position)
      return new({"a", "b"}, {scheme = "go-consistenthash", hash = function(text)
        return ({a = 10, b = 20})[text] or position
      end})
    end
    assert.same({{"k", "a", "b"}}, always(10):moves(always(20), {"k"}))
    assert.same({{"k", "c", "b"}}, new("c"):moves(always(20), {"k"}))
    assert.same({{"k", "a", "c"}}, always(10):moves(new("c"), {"k"}))
  end)

  it("runs in the coroutine that calls, long after the one that built", function()
    local ring, rig = coroutine.wrap(rigged)("go-consistenthash", helper.hash)
    helper.collect()
    local seen
    rig.fault = function()
      seen = coroutine.running()
      return 1
    end
    local caller = coroutine.create(function() return ring:get("k") end)
    assert(coroutine.resume(caller))
    assert.equal(caller, seen)
  end)

  it("cannot yield", function()
    local ring, rig = rigged("go-consistenthash", helper.hash)
    rig.fault = coroutine.yield
    raises("yield", coroutine.wrap(function() return ring:add("d") end))
    rig.fault = nil
    assert.same({"a", "b", "c", "e"}, ring:add("e"):nodes())
  end)

  it("may use other rings, also from other coroutines", function()
    local inner = rigged("go-consistenthash", helper.hash)
    local expected = inner:get_many(keys)
    local outer = rigged("go-consistenthash", function(text)
      return coroutine.wrap(function() return inner:add("a"):position(text) end)()
    end)
    assert.same(expected, outer:get_many(keys))
  end)

  it("may use the balancer that calls it", function()
    local ring, rig = rigged("go-consistenthash", helper.hash)
    local balancer = ring:balancer(1)
    ring:add("d")
    rig.fault = function()
      rig.fault = nil
      balancer:release(balancer:acquire("inner"))
      return 1
    end
    assert.equal(1, balancer:in_flight(balancer:acquire("outer")))
  end)

  it("may empty the list of keys", function()
    for _, method in ipairs({"get_many", "group"}) do
      local ring, rig = rigged("go-consistenthash", helper.hash)
      local list = helper.numbered("short-lived ", 20)
      local expected = require("dkjson").encode(ring[method](ring, list))
      rig.fault = function(text)
        if list[1] then
          for i = 1, 20 do
            list[i] = nil
          end
          collectgarbage()
        end
        return helper.hash(text)
      end
      local result = ring[method](ring, list)
      assert.same(require("dkjson").decode(expected), result)
    end
  end)

  it("may empty the nodes and the options", function()
    local nodes, options = {{name = ("n"):rep(50), zone = ("z"):rep(50)}}, {scheme = "uhashring"}
    options.vnodes = 2
    options.hash = function(text)
      nodes[1], options.hash = nil, nil
      collectgarbage()
      return helper.hash(text)
    end
    local ring = new(nodes, options)
    assert.equal(("z"):rep(50), ring:node(ring:get("k")).zone)
  end)

  it("that never stops looking up gets an error", function()
    local ring, rig = rigged("go-consistenthash", helper.hash)
    local owners = ring:get_many(keys)
    for _, name in ipairs(hashing_calls) do
      local function recurse()
        return assert(helper.calls[name](ring:copy()))
      end
      rig.fault = recurse
      raises("too deeply", recurse)
      rig.fault = function() return coroutine.wrap(recurse)() end
      raises("too deeply", recurse)
    end
    rig.fault = nil
    assert.same(owners, ring:get_many(keys))
  end)

  it("that a coroutine dies in leaves the ring open to changes", function()
    local ring, rig = rigged("go-consistenthash", helper.hash)
    rig.fault = error
    assert.is_false((coroutine.resume(coroutine.create(function() ring:add("d") end))))
    rig.fault = nil
    assert.same({"a", "b", "c", "e"}, ring:add("e"):nodes())
  end)
end)

describe("a fault in a hash function", function()
  local function assert_survives(ring, rig, fault, check)
    local owners = ring:get_many(keys)
    rig.fault = fault
    for _, name in ipairs(hashing_calls) do
      check(pcall(helper.calls[name], ring))
    end
    rig.fault = nil
    assert.same({"a", "b", "c"}, ring:nodes())
    assert.same(owners, ring:get_many(keys))
    assert.equal(ring, ring:add("d"))
  end

  -- Changing calls return most faults, and the other calls raise them.
  local function reports(fragment)
    return function(ok, result, problem)
      assert.is_true(not ok or result == nil)
      helper.contains(fragment, ok and problem or result)
    end
  end

  it("that it raises reaches the caller unchanged", function()
    for _, thrown in ipairs({{}, "text", false}) do
      local function throw() error(thrown, 0) end
      local function check(ok, caught)
        assert.is_false(ok)
        assert.equal(thrown, caught)
      end
      local ring, rig = rigged("uhashring", helper.hash)
      assert_survives(ring, rig, throw, check)
      check(pcall(samering.new, "a", {scheme = "uhashring", hash = throw}))
    end
  end)

  it("that is a wrong type is raised", function()
    for _, case in ipairs({{"uhashring", helper.hash, {}}, {"uhashring", helper.hash, "text"},
      {"uhashring", helper.hash}, {"node-hashring", helper.digest, 7}}) do
      local ring, rig = rigged(case[1], case[2])
      assert_survives(ring, rig, function() return case[3] end, function(ok, problem)
        assert.is_false(ok)
        helper.contains("hash function", problem)
      end)
    end
  end)

  it("that is a wrong value or length is reported", function()
    for _, result in ipairs({-1, 1.5, 2 ^ 32, 0 / 0}) do
      local ring, rig = rigged("go-consistenthash", helper.hash)
      assert_survives(ring, rig, function() return result end, reports("hash function"))
    end
    local ring, rig = rigged("node-hashring", helper.digest)
    assert_survives(ring, rig, function() return "abc" end, reports("hash function"))
  end)

  it("that is a change to the calling ring is reported, even if it is ignored", function()
    local ring, rig = rigged("go-consistenthash", helper.hash)
    assert_survives(ring, rig, function()
      helper.refused("hash function", ring:remove("a"))
      return 1
    end, reports("hash function"))
  end)
end)
