local helper = require "support.helper"
local samering = require "samering"

local new, keys, refused = helper.ring, helper.keys, helper.refused

local FILE = "a 600\nb 100 label=s2 zone=eu\nc 300 down\n"

local function down(ring)
  local names = {}
  for _, name in ipairs(ring:nodes()) do
    names[#names + 1] = ring:node(name).down and name or nil
  end
  return names
end

describe("a ring given as nodes", function()
  local source = assert(samering.loads(FILE))

  it("brings every field", function()
    assert.equal(source:dump(), new(source):dump())
    for _, method in ipairs({"add", "replace", "sync"}) do
      local ring = new("a")
      assert.equal(source:dump(), ring[method](ring, source):dump())
    end
  end)

  it("warns of the fields that the scheme does not take", function()
    local ring = new(new({{name = "a", vnodes = 3}}, {scheme = "uhashring"}), {scheme = "ketama"})
    assert.is_nil(ring:node("a").vnodes)
    helper.contains("vnodes is left out", ring:warnings()[1])
  end)

  it("may be the ring itself", function()
    local ring = source:copy()
    assert.equal(source:dump(), ring:replace(ring):dump())
  end)

  it("is the same as its records, in a list or one by one", function()
    local records, ring = {}, new()
    for i, name in ipairs(source:nodes()) do
      records[i] = source:node(name)
      assert(ring:add(records[i]))
    end
    assert.equal(source:dump(), new(records):dump())
    assert.equal(source:dump(), ring:dump())
  end)
end)

describe("options", function()
  it("come back as given, with the scheme", function()
    assert.same({scheme = "ketama"}, new("a"):options())
    for _, options in ipairs({
      {scheme = "circle", point = "{name}:{n}", hash = "sha256-be64", vnodes = 8, hash_tag = "{}"},
      {scheme = "go-consistenthash", hash = helper.hash},
    }) do
      assert.same(options, new("a", options):options())
    end
  end)

  it("make the same ring again under every scheme", function()
    for _, scheme in ipairs(samering.schemes()) do
      local ring = new({"a:1", {name = "b:1", zone = "eu"}}, {scheme = scheme})
      assert.equal(ring:dump(), new(ring, ring:options()):dump())
    end
  end)
end)

describe("from_servers", function()
  it("reads a string or a list as the scheme's client does", function()
    local options = {scheme = "dalli"}
    local expected = new({{name = "a:11211", weight = 2}, "b:11211"}, options):get_many(keys)
    for _, servers in ipairs({"a:11211:2,b", {"a:11211:2", "b"}}) do
      local ring = assert(samering.from_servers(servers, options))
      assert.same(expected, ring:get_many(keys))
    end
  end)

  it("raises for a wrong type", function()
    helper.raises("got number", samering.from_servers, {"a", 11211}, {scheme = "dalli"})
    helper.raises("variable unset", samering.from_servers, nil, {scheme = "dalli"})
    helper.raises("in order, got a map", samering.from_servers, {["a:1"] = 2})
    helper.raises("in order, got a ring", samering.from_servers, new("a:1"))
  end)
end)

describe("marks", function()
  it("are made several at once, or not at all", function()
    local ring = new({"a", "b", "c"})
    assert.same({"a", "c"}, down(ring:mark_down({"c", "a"})))
    refused('"x"', ring:mark_up({"a", "x"}))
    assert.same({"a", "c"}, down(ring))
    assert.same({}, down(ring:mark_up({"a", "b", "c"})))
  end)
end)

describe("sync", function()
  it("keeps the marks of the nodes that stay", function()
    local ring = new({"a", "b", "c"}):mark_down({"a", "b"})
    assert.same({"b"}, down(ring:sync({"b", "c", "d"})))
    assert.same({"b"}, down(ring:sync({"a", "b"})))
  end)

  it("leaves the ring before it as previous, one deep", function()
    local ring = new({"a", "b"})
    assert.is_nil(ring:previous())
    local owners = ring:get_many(keys)
    ring:sync({"b", "c"}):sync({"b", "c"}):mark_down("c")
    assert.same(owners, ring:previous():get_many(keys))
    ring:sync("d")
    assert.same({"b", "c"}, ring:previous():nodes())
    assert.is_nil(ring:previous():previous())
  end)

  it("gives a previous that is the caller's own to change", function()
    local ring = new("a"):sync("b")
    ring:previous():replace("x")
    assert.equal("a", ring:previous():get("k"))
  end)

  it("gives a previous that has the hash function", function()
    local ring = new({"a", "b"}, {scheme = "uhashring", hash = helper.hash})
    local owners = ring:get_many(keys)
    local previous = ring:sync("c"):previous()
    assert.same(owners, previous:get_many(keys))
  end)
end)

describe("generation", function()
  it("is new after every change, and only then", function()
    local ring, seen = new({"a", "b", "c"}), {}
    for _, name in ipairs({"copy", "mark_down", "add", "swap", "sync", "replace", "clear"}) do
      assert(helper.calls[name](ring))
      assert.is_nil(seen[ring:generation()])
      seen[ring:generation()] = true
    end
    local generation = ring:sync("a"):generation()
    ring:sync("a"):mark_up("a"):remove("absent"):add("")
    assert.equal(generation, ring:generation())
    assert.equal(generation, ring:copy():generation())
  end)
end)

describe("reload", function()
  local path, ring

  before_each(function()
    path = os.tmpname()
    helper.write(path, FILE)
    ring = assert(samering.load(path, {hash_tag = "{}"}))
  end)

  after_each(function() os.remove(path) end)

  it("says whether the ring changed", function()
    assert.is_false(ring:reload())
    helper.write(path, FILE .. "# a comment\n")
    assert.is_false(ring:reload())
    helper.write(path, "scheme = nginx\na\nd\n")
    assert.is_true(ring:mark_down("a"):reload())
    assert.same({scheme = "nginx", hash_tag = "{}"}, ring:options())
    assert.same({{"a"}, "d"}, {down(ring), ring:get("k")})
    assert.same({"a", "b", "c"}, ring:previous():nodes())
  end)

  it("keeps the ring on a bad, empty or missing file", function()
    local before = ring:dump()
    helper.write(path, "a 1,000\n")
    refused("line 1", ring:reload())
    helper.write(path, "")
    refused("no node", ring:reload())
    os.remove(path)
    refused(path, ring:reload())
    assert.equal(before, ring:dump())
  end)

  it("needs a file", function()
    refused("no file", new("a"):reload())
  end)
end)
