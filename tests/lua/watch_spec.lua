local helper = require "support.helper"
local lfs = require "lfs"
local samering = require "samering"

local logged, write = helper.logged, helper.write

describe("a watched ring", function()
  local path, ring

  before_each(function()
    path = os.tmpname()
    write(path, "v1\n")
    ring = assert(samering.watch(path, {every = 0}))
  end)

  after_each(function() os.remove(path) end)

  local function owners(count)
    local list = {}
    for i = 1, count do
      list[i] = ring:get("k")
    end
    return table.concat(list, " ")
  end

  it("takes a file that two checks in a row find the same", function()
    write(path, "v2\n")
    assert.equal("v1 v2 v2", owners(3))
    assert.same({"v1"}, ring:previous():nodes())
  end)

  it("checks no sooner than it was told to", function()
    ring = assert(samering.watch(path, {every = 1000}))
    write(path, "v2\n")
    assert.equal("v1 v1 v1", owners(3))
    assert.is_true(ring:reload())
  end)

  it("is checked by every call that reads it as a whole", function()
    local balancer = ring:balancer(2)
    local calls = {
      generation = ring.generation,
      acquire = function() return balancer:acquire("k") end,
      ["get_many of strings"] = function() return ring:get_many({"k", "l"}) end,
      ["as nodes"] = samering.new,
    }
    for _, name in ipairs({"get", "get_many", "group", "replicas", "token", "tokens", "buckets",
      "nodes", "fingerprint", "dump", "copy", "warnings", "options", "moves"}) do
      calls[name] = helper.calls[name]
    end
    for name, call in pairs(calls) do
      write(path, ("scheme = ketama\n%q\n"):format(name))
      call(ring)
      assert.is_false(ring:has(name))
      call(ring)
      assert.is_true(ring:has(name), name)
    end
  end)

  it("keeps the program's marks", function()
    ring:mark_down("v1")
    write(path, "v1\nv2\n")
    ring:generation()
    assert.same({"v2"}, ring:replicas("k"))
  end)

  it("has copies that do not watch", function()
    local copy = ring:copy()
    write(path, "v2\n")
    assert.equal("v1 v2", owners(2))
    ring = copy
    assert.equal("v1 v1 v1", owners(3))
  end)

  it("follows a swapped symlink", function()
    local link, other = path .. ".link", path .. ".other"
    assert(lfs.link(path, link, true))
    ring = assert(samering.watch(link, {every = 0}))
    write(other, "v2\n")
    assert(lfs.link(other, link .. "2", true))
    assert(os.rename(link .. "2", link))
    local seen = owners(2)
    os.remove(link)
    os.remove(other)
    assert.equal("v1 v2", seen)
  end)

  for cause, spoil in pairs({
    ["line 1"] = function() write(path, "v2 1,000\n") end,
    ["no node"] = function() write(path, "") end,
    ["No such file"] = function() os.remove(path) end,
  }) do
    it("goes on after a bad file, and tells once: " .. cause, function()
      spoil()
      local lines = logged(function() assert.equal("v1 v1 v1 v1 v1", owners(5)) end)
      assert.equal(1, #lines)
      helper.contains(cause, lines[1])
      assert.equal(lines[1], "samering: " .. table.concat(ring:warnings()))

      write(path, "v2\n")
      assert.equal("v1 v2", owners(2))
      assert.same({}, ring:warnings())
    end)
  end

  it("drops its complaint when the old file is put back", function()
    assert(os.rename(path, path .. ".kept"))
    logged(function() owners(3) end)
    assert.equal(1, #ring:warnings())
    assert(os.rename(path .. ".kept", path))
    assert.same({}, ring:warnings())
  end)

  it("tells once of a file that keeps changing", function()
    local lines = logged(function()
      for i = 1, 10 do
        write(path, "v2" .. i .. "\n")
        assert.equal("v1", owners(1))
      end
    end)
    assert.equal(1, #lines)
    helper.contains("still changing", lines[1])
  end)

  it("tells the warnings that a new file brings", function()
    write(path, "heavy 1000000\nlight 1\n")
    local lines = logged(function() owners(5) end)
    assert.equal(1, #lines)
    helper.contains('"light"', lines[1])
  end)

  it("tells on standard error outside nginx", function()
    local output = helper.run(([[
      local ring = assert(require("samering").watch(%q, {every = 0}))
      os.remove(%q)
      for _ = 1, 5 do assert(ring:get("k") == "v1") end
    ]]):format(path, path))
    assert.matches("^samering: [^\n]*the last good ring stays in use\n$", output)
  end)

  it("goes on when its hash function fails on the new file", function()
    ring = assert(samering.watch(path, {every = 0, scheme = "uhashring", hash = function(text)
      return text:find("bad") and error("I do not like it") or helper.hash(text)
    end}))
    write(path, "bad:1\n")
    local lines = logged(function() assert.equal("v1 v1 v1 v1", owners(4)) end)
    assert.equal(1, #lines)
    helper.contains("I do not like it", lines[1])
    write(path, "v2\n")
    assert.equal("v1 v2", owners(2))
  end)

  it("needs a good file and a good interval to start", function()
    helper.refused("every", samering.watch(path, {every = -1}))
    helper.raises("every", samering.watch, path, {every = "1"})
    helper.raises("options must be a map", samering.watch, path, 5)
    helper.refused('"every"', samering.load(path, {every = 1}))
    write(path, "")
    helper.refused("no node", samering.watch(path))
  end)
end)
