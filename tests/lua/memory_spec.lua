local helper = require "support.helper"

local new = helper.ring

local function resident_mib()
  return tonumber(helper.read("/proc/self/status"):match("VmRSS:%s*(%d+)")) / 1024
end

-- Never calls the collector, which has to keep up by itself. Kept, what each test makes would
-- take over 50 MiB.
local function assert_flat(count, step)
  local start, peak = resident_mib(), 0
  for i = 1, count do
    step(i)
    if i % (count / 20) == 0 then
      peak = math.max(peak, resident_mib())
    end
  end
  assert(peak - start < 24, ("memory grew by %.0f MiB"):format(peak - start))
end

describe("memory stays flat #memory", function()
  local nodes, options = helper.numbered("node", 30), {scheme = "redis-rb-4"}

  local function change(ring, i)
    assert(i % 2 == 1 and ring:add("extra") or ring:remove("extra"))
  end

  it("over a million look-ups", function()
    local ring = new(nodes, options)
    assert_flat(1000000, function(i) return ring:get(i) end)
  end)

  it("over ten thousand changes", function()
    local ring = new(nodes, options)
    assert_flat(10000, function(i) change(ring, i) end)
  end)

  it("over a thousand syncs, with each previous ring asked for", function()
    local ring = new(nodes, options)
    assert_flat(1000, function(i)
      assert(ring:sync({"new" .. i, helper.unpack(nodes, 1, 29)}))
      ring:previous()
    end)
  end)

  it("when iterators, copies and balancers are dropped with old rings in them", function()
    local ring = new(nodes, options)
    for _, hold in ipairs({ring.tokens, ring.copy, ring.balancer}) do
      assert_flat(800, function(i)
        hold(ring, hold == ring.balancer and 2 or nil)
        change(ring, i)
      end)
    end
  end)

  it("when rings are dropped", function()
    local large = {scheme = "redis-rb-4", vnodes = 5000}
    assert_flat(800, function() new("a", large) end)
  end)

  it("when calls fail", function()
    local ring, keys = new(nodes, options), helper.numbered("k", 2000)
    keys[2000] = true
    assert_flat(1000, function() assert(not pcall(ring.group, ring, keys)) end)
  end)
end)
