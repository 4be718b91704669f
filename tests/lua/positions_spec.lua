local helper = require "support.helper"

local new, keys = helper.ring, helper.keys

local function drain(iterator)
  local tokens = {}
  for position, name in iterator do
    tokens[#tokens + 1] = {position, name}
  end
  return tokens
end

describe("positions", function()
  it("are numbers where they have 32 bits", function()
    -- The check value of CRC-32.
    assert.equal(tostring(0xCBF43926), tostring(new("a", {scheme = "nginx"}):position("123456789")))
  end)

  it("are 16 hex digits where they have 64", function()
    local ring = new({"a", "b"}, {scheme = "uhashring"})
    -- The start of the MD5 of "a", from RFC 1321.
    assert.equal("0cc175b9c0f1b6a8", ring:position("a"))
    assert.equal(ring:owner("0010000000000000"), ring:owner(2 ^ 52))
  end)

  -- One for each search rule and width. Hex digits of one length compare as numbers do.
  for _, scheme in ipairs({"ketama", "hash_ring", "dalli", "uhashring"}) do
    it("agree with get under " .. scheme, function()
      local ring = new({"a", "b", "c"}, {scheme = scheme})
      local ranges = {a = ring:ranges("a"), b = ring:ranges("b"), c = ring:ranges("c")}
      for _, key in ipairs(keys) do
        local owner, position, holders = ring:get(key), ring:position(key), 0
        assert.equal(owner, ring:owner(position))
        assert.same({ring:token(key)}, {ring:tokens(position)()})
        assert.equal(owner, select(2, ring:token(key)))
        for _, arc in ipairs(ranges[owner]) do
          holders = holders + (arc[1] <= position and position <= arc[2] and 1 or 0)
        end
        assert.equal(1, holders)
      end
    end)
  end

  it("have no owner when no node is live", function()
    local ring = new("a"):mark_down("a")
    assert.is_nil(ring:owner(0))
    assert.is_nil((ring:token("k")))
    assert.same({false, false}, ring:buckets(2))
  end)

  it("are evenly spaced in buckets", function()
    local ring = new({"a", "b", "c"})
    assert.equal(1024, #ring:buckets())
    assert.same({ring:owner(0), ring:owner(2 ^ 30), ring:owner(2 ^ 31), ring:owner(3 * 2 ^ 30)},
      ring:buckets(4))
  end)
end)

describe("tokens", function()
  local function ring_at(positions)
    return new(helper.sorted_keys(positions), {
      scheme = "go-consistenthash",
      hash = function(name) return positions[name] end,
    })
  end

  it("go once round, in either direction", function()
    local ring = ring_at({a = 10, b = 20, c = 30})
    assert.same({{10, "a"}, {20, "b"}, {30, "c"}}, drain(ring:tokens()))
    assert.same({{20, "b"}, {30, "c"}, {10, "a"}}, drain(ring:tokens(11)))
    assert.same({{20, "b"}, {10, "a"}, {30, "c"}}, drain(ring:tokens(11, true)))
    assert.same({20}, ring:points("b"))
    assert.same({{0, 10}, {31, 2 ^ 32 - 1}}, ring:ranges("a"))
    assert.same({}, drain(new():tokens()))
  end)

  it("keep the ring that they started on, and stay ended", function()
    local ring = ring_at({a = 10, b = 20})
    local iterator = ring:tokens()
    ring:clear()
    helper.collect()
    assert.same({{10, "a"}, {20, "b"}}, drain(iterator))
    assert.is_nil(iterator())
  end)
end)
