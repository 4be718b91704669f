local helper = require "support.helper"

local new, collect, under_stress = helper.ring, helper.collect, helper.under_stress

-- Gives an object back after its finaliser has run.
local function revive(make)
  local revived
  coroutine.wrap(function()
    local object = make()
    helper.on_collect(function() revived = object end)
  end)()
  collect()
  return assert(revived)
end

describe("the collector", function()
  it("frees a cycle through a hash function", function()
    local watched = setmetatable({}, {__mode = "k"})
    coroutine.wrap(function()
      local held = {}
      held.ring = new("a", {scheme = "go-consistenthash", hash = function() return #held end})
      held.copy, held.tokens = held.ring:copy(), held.ring:tokens()
      held.balancer = held.ring:balancer(2)
      watched[held] = true
    end)()
    collect()
    assert.is_nil(next(watched))
  end)

  it("may run while nodes are being read", function()
    -- Lua does not intern strings this long, so equal ones have separate lives.
    local map, names = {}, helper.numbered(("long"):rep(20), 9)
    for _, name in ipairs(names) do
      map[name] = {zone = name}
    end
    local cycles = 0
    under_stress(function() cycles = cycles + 1 end, function()
      while cycles < 20 do
        assert(table.concat(names) == table.concat(new(map, {scheme = "mpchash"}):nodes()))
      end
    end)
  end)

  if _VERSION ~= "Lua 5.1" or jit then
    it("stays stopped", function()
      collectgarbage("stop")
      local ring = new(helper.numbered("node", 100))
      local running = collectgarbage("isrunning")
      collectgarbage("restart")
      assert.equal(100, #ring)
      assert.is_false(running)
    end)
  end
end)

describe("a finaliser", function()
  it("can use a ring that is older than its object, however lately changed", function()
    local owner
    coroutine.wrap(function()
      local ring = new("a")
      local object = helper.on_collect(function() owner = ring:get("k") end)
      ring:replace("b")
      return type(object)
    end)()
    collect()
    assert.equal("b", owner)
  end)

  it("that revives an object leaves it refusing every call", function()
    local ring = revive(function() return new({"a", "b", "c"}) end)
    assert.equal("samering.Ring (finalised)", tostring(ring))
    local takes_nothing = {clear = true, reload = true}
    for name, method in pairs(getmetatable(ring).__index) do
      local ok, result, problem = pcall(method, ring, not takes_nothing[name] and "a" or nil)
      helper.contains("finalised", ok and problem or result)
    end
    helper.raises("finalised", ring.diff, new("a"), ring)
    helper.raises("finalised", revive(function() return new("a"):tokens() end))
    local balancer = revive(function() return new("a"):balancer(2) end)
    for _, method in pairs(getmetatable(balancer).__index) do
      helper.raises("finalised", method, balancer, "a")
    end
  end)

  it("may end a ring or a balancer in the middle of a call", function()
    local victim
    local function make()
      victim = nil
      return new({"a", "b", "c"}, {scheme = "go-consistenthash", hash = function(text)
        if victim then
          getmetatable(victim).__gc(victim)
        end
        return helper.hash(text)
      end})
    end
    local expected, ring = make():get_many(helper.keys), make()
    victim = ring
    assert.same(expected, ring:get_many(helper.keys))

    ring = make()
    victim = ring
    helper.refused("finalised", ring:add("d"))

    local balancer = make():balancer(2)
    victim = balancer
    assert.equal(expected[1], balancer:acquire(helper.keys[1]))
  end)

  it("that changes a ring does not disturb a call under way", function()
    local layouts, turn = {helper.numbered("old", 3), helper.numbered("new", 5)}, 1
    local keys = helper.numbered("k", 2000)
    local expected = {new(layouts[1]):group(keys), new(layouts[2]):group(keys)}
    local ring, interrupted, groups = new(layouts[1]), 0, {}
    under_stress(function()
      turn = turn + 1
      ring:replace(layouts[2 - turn % 2])
    end, function()
      for _ = 1, 5000 do
        local before = turn
        groups[1] = ring:group(keys)
        if turn ~= before then
          interrupted = interrupted + 1
          groups[interrupted + 1] = groups[1]
          if interrupted == 5 then
            return
          end
        end
      end
    end)
    assert.equal(5, interrupted)
    for _, group in ipairs(groups) do
      assert.same(expected[group.old1 and 1 or 2], group)
    end
  end)

  it("that changes a ring leaves a batch with the owners of just one", function()
    local layouts, turn = {helper.numbered("old", 3), helper.numbered("new", 5)}, 1
    local keys, expected = helper.numbered("k", 600), {}
    for _, layout in ipairs(layouts) do
      expected[table.concat(new(layout):get_many(keys))] = true
    end
    local ring, other = new(layouts[1]), new("other")
    under_stress(function()
      turn = turn + 1
      ring:replace(layouts[2 - turn % 2])
      other:get_many({"a", "batch", "within", "a", "batch"})
    end, function()
      while turn < 20 do
        assert(expected[table.concat(ring:get_many(keys))], "owners of two rings")
      end
    end)
  end)

  it("never has its change refused or lost, nor loses one under way", function()
    local ring, inner, outer, interrupted = new({}, {scheme = "mpchash"}), 0, 0, 0
    local problems = {}
    under_stress(function()
      inner = inner + 1
      problems[#problems + 1] = select(2, ring:add("inner" .. inner))
    end, function()
      while interrupted < 10 and outer < 2000 do
        outer = outer + 1
        local name, before = "outer" .. outer, inner
        assert(ring:add(name))
        interrupted = interrupted + (inner == before and 0 or 1)
      end
    end)
    assert.same({}, problems)
    assert.equal(10, interrupted)
    assert.equal(inner + outer, ring:size())
  end)
end)
