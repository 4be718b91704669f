local helper = require "support.helper"
local samering = require "samering"

local new, keys = helper.ring, helper.keys

describe("nodes", function()
  it("are a name, a list or a map, of names, weights or records", function()
    assert.same({"a"}, new("a"):nodes())
    local expected = new({{name = "a"}, {name = "b", weight = 2}}):fingerprint()
    assert.equal(expected, new({"a", {name = "b", weight = 2}}):fingerprint())
    assert.equal(expected, new({a = 1, b = 2.0}):fingerprint())
    assert.equal(expected, new({a = {}, b = {name = "b", weight = 2}}):fingerprint())
    assert.not_equal(expected, new({"a", "b"}):fingerprint())
  end)

  it("may be none", function()
    for _, ring in ipairs({new(), new({}), new("a"):clear()}) do
      assert.equal(0, ring:size())
      assert.is_nil(ring:get("k"))
      assert.same({false, false}, ring:get_many({"k", 2}))
      assert.same({false}, ring:get_many({"k"}))
      assert.same({}, ring:replicas("k"))
    end
  end)

  it("keep a list's order, and a map's is bytewise", function()
    assert.same({"b", "a", "C"}, new({"b", "a", "C"}):nodes())
    assert.same({"C", "a", "a\0b", "b", "é"},
      new({b = 1, a = 1, C = 1, ["é"] = 1, ["a\0b"] = 1}):nodes())
  end)

  it("in a top-level map are never a record", function()
    assert.same({"name", "weight"}, new({name = 1, weight = 2}):nodes())
  end)

  it("bring a warning when a map's order settled a tie", function()
    local options = {scheme = "go-consistenthash", hash = function() return 5 end}
    local listed, ring = new({"a", "b"}, options), new({b = 1, a = 1}, options)
    assert.equal("a", ring:get("k"))
    assert.equal(1, #listed:warnings())
    helper.contains('node "b" gets no keys', listed:warnings()[1])
    assert.equal(2, #ring:warnings())
    helper.contains("a map has no order", table.concat(ring:warnings()))
  end)

  it("bring a warning when one gets no points", function()
    local warnings = new({big = 1000000, tiny = 1}):warnings()
    assert.equal(1, #warnings)
    helper.contains('"tiny"', warnings[1])
  end)

  it("are described", function()
    local ring = new({"a", {name = "b", weight = 3, vnodes = 7, label = "l", zone = "z",
      down = true}}, {scheme = "node-hashring"})
    assert.same({name = "a", weight = 1, percent = 25, down = false}, ring:node("a"))
    assert.same({name = "b", weight = 3, percent = 75, vnodes = 7, label = "l", zone = "z",
      down = true}, ring:node("b"))
    assert.equal("4", tostring(ring:total_weight()))
    assert.equal("node-hashring", ring:scheme())
    assert.is_true(ring:has("b"))
    assert.is_false(ring:has("l"))
    assert.equal(1.5, new({a = 1.5}, {scheme = "hash_ring"}):total_weight())
  end)
end)

describe("a ring", function()
  it("is ketama unless told", function()
    assert.equal("ketama", new("a"):scheme())
  end)

  it("has a length and prints", function()
    assert.equal(2, #new({"a", "b"}))
    assert.equal("samering.Ring (ketama, 2 nodes)", tostring(new({"a", "b"})))
    assert.equal("samering.Ring (nginx, 1 node)", tostring(new("a", {scheme = "nginx"})))
  end)

  it("gives pairs the names that it had at the start", function()
    local ring, seen = new({"b", "a"}), {}
    local ring_pairs = _VERSION == "Lua 5.1" and getmetatable(ring).__pairs or pairs
    for i, name in ring_pairs(ring) do
      seen[i] = name
      ring:clear()
    end
    assert.same({"b", "a"}, seen)
  end)

  it("hands out lists that are the caller's own", function()
    local ring = new("a")
    ring:nodes()[1] = "changed"
    assert.equal("a", ring:get("k"))
  end)
end)

describe("keys", function()
  -- A position shows all of a key's hash, and a thousand nodes show enough of it.
  local ring = new(helper.numbered("node", 1000))

  local function assert_alike(text, number)
    assert.equal(ring:position(text), ring:position(number))
    assert.equal(ring:get(text), ring:get(number))
    assert.same({ring:get(text)}, ring:get_many({number}))
  end

  it("that are whole numbers are their digits", function()
    assert_alike("42", 42)
    assert_alike("42", 42.0)
    assert_alike("-1", -1)
    assert_alike("0", 0)
    assert_alike("0", -1 / math.huge)
    assert_alike("1000000000000000", 1e15)
    assert_alike("9007199254740991", 2 ^ 53 - 1)
    assert_alike("-9007199254740991", 1 - 2 ^ 53)
  end)

  if math.maxinteger then
    it("may be any integer", function()
      assert_alike("9223372036854775807", math.maxinteger)
      assert_alike("-9223372036854775808", math.mininteger)
    end)
  end

  it("may be any bytes, of any length", function()
    assert.not_equal(ring:position("a\0b"), ring:position("a\0c"))
    local odd = {"", "\255\254", ("x"):rep(1000000)}
    assert.same({ring:get(odd[1]), ring:get(odd[2]), ring:get(odd[3])}, ring:get_many(odd))
  end)

  it("get the same owners in a batch of any size", function()
    for _, count in ipairs({0, 1, 256, 257, 511, 512, 513, 9000}) do
      local mixed, strings, expected = {}, {}, {}
      for i = 1, count do
        mixed[i] = i % 3 == 0 and i or ("k"):rep(i % 70) .. i
        strings[i], expected[i] = tostring(mixed[i]), ring:get(mixed[i])
      end
      assert.same(expected, ring:get_many(mixed))
      assert.same(expected, ring:get_many(strings))
    end
  end)

  it("are grouped in order, as they were given", function()
    local given, expected = {"k", 7, "7", "k", 8, "m"}, {}
    for _, key in ipairs(given) do
      local owner = ring:get(key)
      expected[owner] = expected[owner] or {}
      table.insert(expected[owner], key)
    end
    assert.same(expected, ring:group(given))
    assert.same({}, ring:group({}))
  end)

  it("are cut to their hash tag", function()
    assert.equal(ring:position("user1"), new("a", {hash_tag = "{}"}):position("x{user1}y"))
  end)
end)

describe("a change", function()
  it("returns the ring, which then equals a fresh one", function()
    local ring = new({"a", "b"})
    local function assert_becomes(nodes, result)
      assert.equal(ring, result)
      assert.same(new(nodes):nodes(), ring:nodes())
      assert.equal(new(nodes):fingerprint(), ring:fingerprint())
      assert.equal(new(nodes):get("k"), ring:get("k"))
    end
    assert_becomes({"a", "b", "c"}, ring:add("c"))
    assert_becomes({a = 1, b = 5, c = 1, d = 2}, ring:add({b = 5, d = 2}))
    assert_becomes({a = 1, c = 1, d = 2}, ring:remove("b"))
    assert_becomes({"c"}, ring:remove({"a", "d", "absent"}))
    assert_becomes({"y", "x"}, ring:replace({"y", "x"}))
    assert_becomes({}, ring:clear())
  end)

  it("follows libhashring's own example", function()
    local ring = new({"slotA", "slotB"}, {scheme = "libhashring", vnodes = 8})
    local example = {"keyA", "keyBBBB", "keyB_"}
    assert.same({"slotA", "slotA", "slotB"}, ring:get_many(example))
    assert.same({"slotB", "slotB", "slotB"}, ring:remove("slotA"):get_many(example))
  end)

  it("of name moves no key", function()
    local ring = new({"a", "b"})
    local before = table.concat(ring:get_many(keys))
    assert.equal(ring, ring:swap("a", "z"))
    assert.equal(before:gsub("a", "z"), table.concat(ring:get_many(keys)))
    assert.equal("a", ring:node("z").label)
  end)

  it("leaves a copy alone", function()
    local ring = new({"a", "b"}, {scheme = "dalli"}):mark_down("a")
    local copy, fingerprint = ring:copy(), ring:fingerprint()
    ring:clear()
    assert.equal(fingerprint, copy:fingerprint())
    assert.equal("b", copy:get("k"))
    assert.equal(0, copy:add("c") and ring:size())
  end)
end)

describe("failover", function()
  for _, scheme in ipairs(samering.schemes()) do
    it("follows the replicas under " .. scheme, function()
      local ring = new({"a", "b", "c", "d"}, {scheme = scheme})
      local fingerprint, replicas = ring:fingerprint(), ring:replicas("k")
      assert.equal(4, #replicas)
      for _, name in ipairs(replicas) do
        assert.equal(name, ring:get("k"))
        assert.equal(ring, ring:mark_down(name))
      end
      assert.is_nil(ring:get("k"))
      for _, name in ipairs(replicas) do
        assert.equal(ring, ring:mark_up(name))
      end
      assert.equal(fingerprint, ring:fingerprint())
    end)
  end

  it("gives as many replicas as asked", function()
    local ring = new({"a", "b", "c"})
    local all = ring:replicas("k")
    assert.same({}, ring:replicas("k", 0))
    assert.same({all[1], all[2]}, ring:replicas("k", 2))
    assert.same(all, ring:replicas("k", 1e15))
    assert.same(all, ring:replicas("k", nil, {distinct_zones = false}))
  end)

  it("can use every zone first", function()
    local ring = new({a1 = {zone = "a"}, a2 = {zone = "a"}, b1 = {zone = "b"}, b2 = {zone = "b"}})
    local function zones_repeat(options)
      for _, key in ipairs(keys) do
        local two = ring:replicas(key, 2, options)
        if two[1]:sub(1, 1) == two[2]:sub(1, 1) then
          return true
        end
      end
      return false
    end
    assert.is_true(zones_repeat())
    assert.is_false(zones_repeat({distinct_zones = true}))
  end)
end)
