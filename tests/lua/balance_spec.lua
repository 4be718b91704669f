local helper = require "support.helper"

local new, keys = helper.ring, helper.keys

describe("shares", function()
  it("name every node and sum to 1", function()
    local shares = new({a = 1, b = 3, c = {down = true}}, {scheme = "balanced"}):shares()
    assert.near(0.25, shares.a, 0.01)
    assert.near(1, shares.a + shares.b, 1e-12)
    assert.equal(0, shares.c)
  end)
end)

describe("diff", function()
  it("gives what moves, largest first", function()
    local old, bigger = new({"a", "b"}), new({"a", "b", "c"})
    local diff = old:diff(bigger)
    assert.same({"exact", "flows", "moved"}, helper.sorted_keys(diff))
    assert.is_true(diff.exact)
    assert.near(bigger:shares().c, diff.moved, 1e-12)
    assert.equal(2, #diff.flows)
    assert.is_true(diff.flows[1][3] >= diff.flows[2][3])
    for _, flow in ipairs(diff.flows) do
      assert.equal("c", flow[2])
      assert.near(old:shares()[flow[1]] - bigger:shares()[flow[1]], flow[3], 1e-12)
    end
  end)

  it("is sampled when the rings hash keys differently", function()
    assert.is_false(new({"a", "b"}):diff(new({"a", "b"}, {scheme = "dalli"})).exact)
  end)

  it("has false for no owner", function()
    assert.same({moved = 1, exact = true, flows = {{"a", false, 1}}}, new("a"):diff(new()))
    assert.same({{7, false, "a"}}, new():moves(new("a"), {7}))
  end)

  it("of a ring with itself is nothing", function()
    local ring = new({"a", "b"})
    assert.same({moved = 0, exact = true, flows = {}}, ring:diff(ring))
  end)
end)

describe("moves", function()
  it("lists the keys that change owner", function()
    local old, other, expected = new({"a", "b"}), new({"c", "a"}, {scheme = "nginx"}), {}
    for _, key in ipairs(keys) do
      if old:get(key) ~= other:get(key) then
        expected[#expected + 1] = {key, old:get(key), other:get(key)}
      end
    end
    assert.is_true(#expected > 0 and #expected < #keys)
    assert.same(expected, old:moves(other, keys))
  end)
end)

describe("a balancer", function()
  it("keeps a hot key within every node's bound", function()
    local ring = new({a = 1, b = 1, c = 2})
    local balancer = ring:balancer(1.25)
    assert.equal(ring:get("hot"), balancer:acquire("hot"))
    for load = 2, 200 do
      local name = balancer:acquire("hot")
      local share = ring:node(name).weight / 4
      assert.is_true(balancer:in_flight(name) <= math.ceil(1.25 * share * load))
    end
    assert.equal(200, balancer:in_flight("a") + balancer:in_flight("b") + balancer:in_flight("c"))
  end)

  it("follows its ring and keeps its counts", function()
    local ring = new("a")
    local balancer = ring:balancer(1)
    assert.equal("a", balancer:acquire("k"))
    ring:replace("b")
    assert.equal("b", balancer:acquire("k"))
    assert.equal("1", tostring(balancer:in_flight("a")))
    balancer:release("a")
    assert.equal(0, balancer:in_flight("a"))
    ring:mark_down("b")
    assert.is_nil(balancer:acquire("k"))
  end)

  it("keeps its ring alive", function()
    local balancer = new("a"):balancer(2)
    helper.collect()
    assert.equal("a", balancer:acquire(1))
    assert.matches("^samering%.Balancer: ", tostring(balancer))
  end)
end)
