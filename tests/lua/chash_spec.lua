local chash = require "samering.chash"
local helper = require "support.helper"
local samering = require "samering"

local keys, raises = helper.keys, helper.raises

-- Not UTF-8, and with the CRC-32 of "a", which gives it the same points.
local TWIN_OF_A = "\255\126\217\209\194"

local function owners(picker, count)
  local list = {}
  for i = 1, count do
    list[i] = picker:find(i)
  end
  return list
end

-- The figures here are those that lua-resty-balancer's own tests expect of resty.chash.
describe("samering.chash gives resty.chash's", function()
  it("owners", function()
    local picker, counts = chash:new({server1 = 10, server2 = 2, server3 = 1}), {}
    for _, id in ipairs(owners(picker, 100000)) do
      counts[id] = (counts[id] or 0) + 1
    end
    assert.same({server1 = 77075, server2 = 14743, server3 = 8182}, counts)
    assert.equal(2080, picker.npoints)
    assert.equal(2080, picker.size)
  end)

  it("indices", function()
    local picker = chash:new({server1 = 2, server2 = 2, server3 = 1})
    local id, index = picker:find("foo")
    assert.same({"server1", 434}, {id, index})
    for _ = 1, 100 do
      id, index = picker:next(index)
    end
    assert.same({"server2", 534}, {id, index})
    assert.equal(0, select(2, picker:next(799)))
    assert.equal(1, select(2, picker:next(1600)))
  end)

  it("movement", function()
    local picker = chash:new({server1 = 7, server2 = 2, server3 = 1})
    local now = owners(picker, 100000)
    local function moved_by(method, id)
      local before, moved = now, 0
      picker[method](picker, id)
      now = owners(picker, 100000)
      for i, owner in ipairs(now) do
        moved = moved + (owner == before[i] and 0 or 1)
      end
      return moved
    end
    assert.equal(2394, moved_by("incr", "server1"))
    assert.equal(9745, moved_by("decr", "server3"))
  end)
end)

describe("samering.chash", function()
  it("changes weights", function()
    local given = {a = 1, b = "2"}
    local picker = chash:new(given)
    local function assert_becomes(nodes, result)
      assert.is_nil(result)
      assert.same(nodes, picker.nodes)
      assert.same(owners(chash:new(nodes), 200), owners(picker, 200))
    end
    assert_becomes({a = 2, b = 2}, picker:incr("a"))
    assert_becomes({a = 2, b = 2, c = 3}, picker:incr("c", "3"))
    assert_becomes({a = 2, b = 2, c = 1}, picker:decr("c", 2))
    assert_becomes({a = 2, b = 2}, picker:decr("c", 5))
    assert_becomes({a = 2, b = 2}, picker:decr("absent"))
    assert_becomes({a = 5, b = 2}, picker:set("a", 5))
    assert.is_true(picker:set("a", 5))
    assert_becomes({b = 2}, picker:set("a", 0))
    assert_becomes({b = 2}, picker:delete("absent"))
    assert_becomes({x = 1, y = 0}, picker:reinit({x = 1, y = 0}))
    assert.equal(160, picker.npoints)
    assert_becomes({y = 0}, picker:delete("x"))
    assert.same({}, {picker:find("k")})
    assert.same({}, {picker:next(3)})
    assert.same({a = 1, b = "2"}, given)
  end)

  it("prints ids and keys with tostring, and gives ids back as they were", function()
    local picker, named = chash:new({[1] = 1, [7] = 1}), chash:new({["1"] = 1, ["7"] = 1})
    assert.equal(tonumber((named:find("k"))), (picker:find("k")))
    assert.same({picker:find("nil")}, {picker:find(nil)})
    assert.same({picker:find("1.5")}, {picker:find(1.5)})
  end)

  it("takes ids that are not UTF-8, and hashes their bytes", function()
    local picker, plain = chash:new({[TWIN_OF_A] = 2, b = 1}), chash:new({a = 2, b = 1})
    for _, key in ipairs(keys) do
      local id, index = plain:find(key)
      assert.same({id == "a" and TWIN_OF_A or id, index}, {picker:find(key)})
    end
    assert.same({[TWIN_OF_A] = 2, b = 1}, picker.nodes)
    picker:delete(TWIN_OF_A)
    assert.equal(160, picker.npoints)
  end)

  it("keeps such ids apart, however long and alike", function()
    local given = {["\255"] = 1, ["\\xff #1"] = 1, [("\255"):rep(1000)] = 1,
      [("\255"):rep(1001)] = 1}
    local found = {}
    for _, id in ipairs(owners(chash:new(given), 200)) do
      found[id] = 1
    end
    assert.same(given, found)
  end)

  it("agrees with nginx when ids have a NUL for the colon", function()
    local picker = chash:new({["a\00080"] = 1, ["b\00080"] = 2})
    local ring = helper.ring({["a:80"] = 1, ["b:80"] = 2}, {scheme = "nginx"})
    for _, key in ipairs(keys) do
      assert.equal(ring:get(key), (picker:find(key):gsub("[^%w]", ":")))
    end
  end)

  local nodes = {a = 1, b = 1, c = 1, d = 1}

  local function assert_retries_as(ring, picker)
    for i = 1, 20 do
      local id, index = picker:find(keys[i])
      local tried, order = {}, {}
      for _ = 1, 1000 do
        if not tried[id] then
          tried[id], order[#order + 1] = true, id
        elseif #order == 4 then
          break
        end
        id, index = picker:next(index)
        assert(nodes[id])
      end
      assert.same(ring:replicas(keys[i]), order)
    end
  end

  for _, scheme in ipairs(samering.schemes()) do
    it("retries in the order of the replicas under " .. scheme, function()
      local ring = helper.ring({"a", "b", "c", "d"}, {scheme = scheme})
      local follower = chash:new(ring)
      assert_retries_as(ring, follower)
      assert.same({}, {chash:new(ring:copy():clear()):find("k")})

      if not samering.new(nodes, {scheme = scheme}) then
        return raises("order of the nodes", chash.new, chash, nodes, {scheme = scheme})
      end
      local picker = chash:new(nodes, {scheme = scheme})
      assert_retries_as(ring, picker)
      picker:reinit({})
      assert.same({}, {picker:find("k")})
    end)
  end

  it("takes the scheme's options", function()
    local options = {scheme = "go-consistenthash", vnodes = 9, hash = helper.hash}
    assert_retries_as(helper.ring(nodes, options), chash:new(nodes, options))
  end)

  it("raises a fault and stays as it was", function()
    local picker = chash:new({a = 1})
    raises("negative", picker.incr, picker, "b", -1)
    raises("1.5", picker.set, picker, "a", 1.5)
    raises("weight must be a number, got many", picker.reinit, picker, {a = "many"})
    raises("two ids", picker.reinit, picker, {[1] = 1, ["1"] = 1})
    raises("got nil", picker.reinit, picker)
    raises("index must come from find or next, got nil", picker.next, picker)
    raises("nope", chash.new, chash, {}, {scheme = "nope"})
    raises("options must be a map", chash.new, chash, {}, "nginx")
    assert.same({a = 1}, picker.nodes)
    assert.equal("a", (picker:find("k")))
  end)
end)

describe("samering.chash, given a ring,", function()
  local ring, picker

  before_each(function()
    ring = helper.ring({"a", {name = "b", weight = 2}}, {scheme = "nginx"})
    picker = chash:new(ring)
  end)

  local function assert_follows()
    for _, key in ipairs(keys) do
      assert.equal(ring:get(key), (picker:find(key)))
    end
    assert.equal(ring:fingerprint(), picker:fingerprint())
  end

  it("follows its changes, in its fields too", function()
    assert_follows()
    assert.same({{a = 1, b = 2}, 480, 480}, {picker.nodes, picker.npoints, picker.size})
    ring:sync({"b", "c"})
    assert_follows()
    assert.same({{b = 1, c = 1}, 320}, {picker.nodes, picker.npoints})
  end)

  it("never retries on a node that is down", function()
    ring:add("c"):mark_down({"a", "b"})
    assert_follows()
    local id, index = picker:find("k")
    for _ = 1, 200 do
      assert.equal("c", id)
      id, index = picker:next(index)
    end
    ring:mark_down("c")
    assert.same({}, {picker:find("k")})
    assert.same({}, {picker:next(index)})
  end)

  it("follows a watched file, also to a scheme that has no points", function()
    local path = os.tmpname()
    helper.write(path, "a\nb\n")
    ring = assert(samering.watch(path, {every = 0}))
    picker = chash:new(ring)
    helper.write(path, "scheme = jump\nc\n")
    picker:find("k")
    local id, index = picker:find("k")
    assert.same({"c", "c"}, {id, (picker:next(index))})
    assert_follows()
    os.remove(path)
  end)

  it("leaves every change to the ring", function()
    for _, method in ipairs({"reinit", "delete", "incr", "decr", "set"}) do
      raises("change the ring instead", picker[method], picker, "a", 1)
    end
    raises("its own options", chash.new, chash, ring, {scheme = "ketama"})
    assert.same({"a", "b"}, ring:nodes())
  end)

  it("has the fingerprint of a picker with the same weights", function()
    assert.equal(picker:fingerprint(), chash:new({a = 1, b = 2}, {scheme = "nginx"}):fingerprint())
  end)
end)
