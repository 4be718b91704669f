-- These run with memory capped at 1 GiB, so a limit that is checked too late shows.
local helper = require "support.helper"
local samering = require "samering"

local new, refused = helper.ring, helper.refused

describe("the limit", function()
  it("on nodes", function()
    local names = helper.numbered("n", 65535)
    local ring = new(names, {scheme = "mpchash"})
    refused("65535", ring:add("one more"))
    assert.equal(65535, #ring)
    names[65536] = "one more"
    refused("65535", samering.new(names))
  end)

  it("on points", function()
    refused("33554432", samering.new({a = 2 ^ 40}, {scheme = "nginx"}))
    refused("33554432", samering.new({"a", "b"}, {scheme = "redis-rb", vnodes = 2 ^ 24 + 1}))
    refused("33554432", samering.new({a = 2 ^ 40}, {scheme = "uhashring", vnodes = 2 ^ 24}))
    for _, vnodes in ipairs({2 ^ 32 + 1, 2 ^ 64, math.huge}) do
      refused("vnodes", samering.new("a", {scheme = "redis-rb", vnodes = vnodes}))
    end
  end)

  it("on slots and probes", function()
    refused("16777216", samering.new("a", {scheme = "balanced", slots = 2 ^ 25}))
    refused("1024", samering.new("a", {scheme = "mpchash", probes = 1025}))
  end)

  it("on a weight", function()
    assert.equal(2 ^ 40, new({a = 2 ^ 40}):total_weight())
    for _, weight in ipairs({2 ^ 40 + 1, 1e300, math.maxinteger}) do
      refused("weight", samering.new({a = weight}))
    end
  end)

  it("on a name", function()
    assert.equal(1024, #new(("n"):rep(1024)):get("k"))
    refused("1024", samering.new(("n"):rep(1025)))
  end)

  it("on a file", function()
    refused("32 MiB", samering.loads(("#"):rep(1024):rep(32 * 1024 + 1)))
    refused("32 MiB", samering.load("/dev/zero"))
  end)

  it("on buckets", function()
    local ring = new("a")
    for _, count in ipairs({2 ^ 31, 2 ^ 62}) do
      helper.raises("count", ring.buckets, ring, count)
    end
  end)

  it("leaves room for ten thousand nodes", function()
    local ring = new(helper.numbered("n", 10000))
    assert.equal(10000, #ring:replicas("k"))
  end)
end)
