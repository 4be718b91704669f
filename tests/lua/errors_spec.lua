local helper = require "support.helper"
local samering = require "samering"

local new, raises, refused = helper.ring, helper.raises, helper.refused

describe("bad input", function()
  local ring, fingerprint

  before_each(function()
    ring = new({"a", "b"})
    fingerprint = ring:fingerprint()
  end)

  after_each(function()
    assert.same({"a", "b"}, ring:nodes())
    assert.equal(fingerprint, ring:fingerprint())
    assert.equal(ring, ring:add("c"))
  end)

  it("names the node, the value and the rule", function()
    local nodes = {"x", "y", {name = "cache-c", weight = -1}}
    assert.same({nil, 'nodes[2] "cache-c": weight must not be negative, got -1'},
      {ring:add(nodes)})
  end)

  it("in a map names the same node on every run", function()
    local nodes = {}
    for i = 10, 99 do
      nodes["n" .. i] = i < 50 and 1 or "heavy"
    end
    raises('nodes[40] "n50"', samering.new, nodes)
  end)

  it("of a wrong type is raised at the caller's line", function()
    for _, call in ipairs({function() ring:get(true) end, function() ring:add(true) end}) do
      raises("errors_spec.lua:", call)
    end
  end)

  for _, case in ipairs({
    {"got number", 5},
    {"got number", {"x", 5}},
    {"got boolean", {{name = true}}},
    {"got string", {x = "5"}},
    {"got boolean", {x = true}},
    {"got table", {{name = "x", weight = {}}}},
    {"got number", {{name = "x", zone = 1}}},
    {"got number", {{name = "x", down = 1}}},
    {"got number", {{5, name = "x"}}},
    {"part list and part map", {"x", y = 1}},
    {"hole", {"x", nil, "y"}},
    {"hole", {[2] = "x"}},
    {"neither a string nor an index", {[0] = "x", "y"}},
    {"neither a string nor an index", {[1.5] = "x"}},
    {"neither a string nor an index", {[{}] = 1}},
  }) do
    it("as nodes is raised: " .. case[1], function()
      raises(case[1], samering.new, case[2])
      raises(case[1], ring.add, ring, case[2])
      raises(case[1], ring.replace, ring, case[2])
    end)
  end

  for _, case in ipairs({
    {"empty", ""},
    {"needs a name", {{"x", 5}}},
    {"UTF-8", "\255"},
    {"twice", {"x", "x"}},
    {"same", {"x", {name = "y", label = "x"}}},
    {'"weight"', {x = {wieght = 1}}},
    {'"y"', {x = {name = "y"}}},
    {"negative", {x = -1}},
    {"finite", {x = math.huge}},
    {"finite", {x = 0 / 0}},
    {"1.5", {x = 1.5}},
    {"weight", {x = 0}},
    {"vnodes", {x = {vnodes = 3}}},
  }) do
    it("as nodes is returned: " .. case[1], function()
      refused(case[1], samering.new(case[2]))
      refused(case[1], ring:add(case[2]))
      refused(case[1], ring:replace(case[2]))
    end)
  end

  it("as options", function()
    refused('"ketama"', samering.new("a", {scheme = "ketma"}))
    refused('"scheme"', samering.new("a", {schema = "ketama"}))
    refused("probes", samering.new("a", {probes = 3}))
    refused("hash", samering.new("a", {hash = helper.hash}))
    refused("hash_tag", samering.new("a", {hash_tag = "{"}))
    refused("nope", samering.new("a", {scheme = "node-hashring", hash = "nope"}))
    refused("-1", samering.new("a", {scheme = "redis-rb", vnodes = -1}))
    raises("got string", samering.new, "a", "ketama")
    raises("got number", samering.new, "a", {"ketama"})
    raises("got function", samering.new, "a", {scheme = print})
    raises("got string", samering.loads, "a", {scheme = "redis-rb", vnodes = "3"})
  end)

  it("as a key", function()
    local balancer = ring:balancer(2)
    local numbers = {1.5, 2 ^ 53, -2 ^ 53, 1e300, math.huge, 0 / 0}
    for _, key in ipairs({true, {}, print, io.stdout, helper.unpack(numbers)}) do
      local got = type(key) == "number" and "not whole and below 2^53" or "got " .. type(key)
      for _, method in ipairs({"get", "replicas", "position", "token"}) do
        raises(got, ring[method], ring, key)
      end
      raises(got, ring.get_many, ring, {"k", key})
      raises(got, ring.group, ring, {"k", key})
      raises(got, ring.moves, ring, ring, {"k", key})
      raises(got, balancer.acquire, balancer, key)
    end
    raises("got nil", ring.get, ring)
  end)

  it("in a batch of keys is given its place, counted from 0 as nodes are", function()
    local keys = helper.numbered("k", 1000)
    keys[700] = true
    local message = "keys[699]: a key must be text, bytes or an integer, got boolean"
    raises(message, ring.get_many, ring, keys)
    raises(message, ring.group, ring, keys)
    raises(message, ring.moves, ring, ring, keys)
  end)

  it("that hides its entries behind metamethods does not pass for empty", function()
    local function proxies(entries)
      return {
        setmetatable({}, {__index = entries, __len = function() return #entries end}),
        setmetatable({}, {__index = entries, __pairs = function() return next, entries end}),
      }
    end
    for _, list in ipairs(proxies({"a"})) do
      for _, method in ipairs({"add", "replace", "sync", "remove", "mark_down", "get_many"}) do
        raises("proxy", ring[method], ring, list)
      end
    end
    raises("proxy", samering.new, "a", proxies({scheme = "nginx"})[2])
    for _, empty in ipairs(proxies({})) do
      assert.same({}, ring:get_many(empty))
    end
  end)

  it("as a list of keys or names", function()
    for got, list in pairs({number = 5, ["a map"] = {a = 1}, hole = {"a", nil, "b"},
      ["part list"] = {"a", n = 1}}) do
      raises(got, ring.get_many, ring, list)
      raises(got, ring.group, ring, list)
      raises(got, ring.moves, ring, ring, list)
      raises(got, ring.remove, ring, list)
    end
    raises("got string", ring.get_many, ring, "key")
    -- Each has the length 1, and its other key comes before or after the first.
    for _, other in ipairs({"extra", "n", 0, -1, 1.5, true}) do
      local got = type(other) == "string" and "part list" or "neither a string nor an index"
      raises(got, ring.get_many, ring, {"k", [other] = "k"})
      raises(got, ring.get_many, ring, {[1] = "k", [other] = "k"})
      raises(got, ring.get_many, ring, {[other] = "k", [1] = "k"})
    end
    assert.same({ring:get("k")}, ring:get_many({[1] = "k"}))
    assert.same({ring:get("k")}, ring:get_many({"k"}))
    assert.same({false}, ring:copy():clear():get_many({"k"}))
    raises("got number", ring.remove, ring, {"a", 5})
    raises("got nil", ring.remove, ring)
    raises("got nil", ring.replace, ring)
  end)

  it("as a name", function()
    for _, method in ipairs({"has", "node", "points", "ranges", "mark_down", "mark_up", "swap"}) do
      raises("got number", ring[method], ring, 5)
    end
    for _, method in ipairs({"node", "points", "ranges"}) do
      raises('"x"', ring[method], ring, "x")
    end
    refused('"x"', ring:mark_down("x"))
    refused('"x"', ring:mark_up("x"))
    refused('"x"', ring:swap("x", "y"))
    refused('"b"', ring:swap("a", "b"))
  end)

  it("as another argument", function()
    raises("-1", ring.replicas, ring, "k", -1)
    raises("got string", ring.replicas, ring, "k", "2")
    raises("got boolean", ring.replicas, ring, "k", 2, true)
    raises("got number", ring.replicas, ring, "k", 2, {true})
    raises("got number", ring.replicas, ring, "k", 2, {distinct_zones = 1})
    raises('"zones"', ring.replicas, ring, "k", 2, {zones = true})
    raises("4294967296", ring.owner, ring, 2 ^ 32)
    raises("-1", ring.tokens, ring, -1)
    raises("got string", ring.tokens, ring, 0, "yes")
    raises("1.5", ring.buckets, ring, 1.5)
    raises("got table", ring.diff, ring, {})
    raises("got userdata", ring.moves, ring, io.stdout, {})
    raises("got nil", samering.load)
    raises("got table", samering.loads, {})
    local wide = new("a", {scheme = "mpchash"})
    raises("hex", wide.owner, wide, "ff")
  end)

  it("as an argument too many", function()
    raises("add got an extra argument, a number", ring.add, ring, "x", 5)
    raises("remove got an extra argument, a string", ring.remove, ring, "a", "b")
  end)

  it("to a balancer", function()
    raises("0.5", ring.balancer, ring, 0.5)
    raises("got nil", ring.balancer, ring)
    local balancer = ring:balancer(1)
    raises('"a"', balancer.release, balancer, "a")
    raises("got number", balancer.in_flight, balancer, 1)
  end)

  it("as self", function()
    local balancer = ring:balancer(1)
    for name, method in pairs(getmetatable(ring).__index) do
      raises("self must be a ring, got string; write ring:" .. name, method, "a")
      raises("self must be a ring", method, balancer)
      raises("self must be a ring", method)
    end
    for name, method in pairs(getmetatable(balancer).__index) do
      raises("write balancer:" .. name, method, ring, "a")
    end
  end)
end)

describe("a call that cannot be answered", function()
  it("is raised", function()
    local ring = new("a", {scheme = "pymemcache"})
    for _, method in ipairs({"position", "token", "points", "ranges"}) do
      raises("pymemcache", ring[method], ring, "a")
    end
    raises("pymemcache", ring.tokens, ring)
    raises("pymemcache", ring.buckets, ring)
    raises("pymemcache", ring.owner, ring, 0)
    raises("live", ring.group, ring:mark_down("a"), {"k"})
  end)
end)
