local helper = require "support.helper"
local samering = require "samering"

local new = helper.ring

local function load_text(text, options)
  local path = os.tmpname()
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
  local ring, problem = samering.load(path, options)
  os.remove(path)
  return ring, problem, path
end

describe("a ring file", function()
  local text = "# cache\nscheme = twemproxy\nhash_tag = {}\n\na:1 600\nb:1 300 label=s1 zone=eu\n"
  local nodes = {["a:1"] = 600, ["b:1"] = {weight = 300, label = "s1", zone = "eu"}}
  local expected = new(nodes, {scheme = "twemproxy", hash_tag = "{}"}):fingerprint()

  it("loads from a path or from text", function()
    assert.equal(expected, assert(load_text(text)):fingerprint())
    assert.equal(expected, assert(samering.loads(text)):fingerprint())
  end)

  it("loads as people save it", function()
    local utf16 = "\255\254" .. text:gsub(".", "%0\0")
    for _, saved in ipairs({"\239\187\191" .. text, (text:gsub("\n", "\r\n")), utf16}) do
      assert.equal(expected, assert(samering.loads(saved)):fingerprint())
    end
  end)

  it("yields to options", function()
    assert.equal("nginx", assert(load_text(text, {scheme = "nginx"})):scheme())
    local ring = assert(samering.loads("a\nb\n", {scheme = "uhashring", hash = helper.hash}))
    assert.same(new({"a", "b"}, {scheme = "uhashring", hash = helper.hash}):points("a"),
      ring:points("a"))
  end)

  it("carries any name through dump, under every scheme", function()
    for _, scheme in ipairs(samering.schemes()) do
      local ring = new({"a name", 'q"\\\n\0', {name = "é#=", zone = "z", down = true}},
        {scheme = scheme})
      local loaded = assert(samering.loads(ring:dump()))
      assert.same(ring:nodes(), loaded:nodes())
      assert.same(ring:node("é#="), loaded:node("é#="))
      assert.equal(ring:fingerprint(), loaded:fingerprint())
    end
  end)

  it("that is wrong gets a message with the file and the line", function()
    local ring, problem, path = load_text("a 1\nb 1,000\n")
    helper.refused(path .. ", line 2", ring, problem)
  end)

  it("that cannot be read gets a message", function()
    helper.refused("/no/such.ring", samering.load("/no/such.ring"))
    helper.refused("NUL", samering.load(helper.root .. "LICENSE\0.ring"))
  end)
end)
