local helper = require "support.helper"
local lfs = require "lfs"
local samering = require "samering"

local function public_names(object)
  local names = {}
  for _, name in ipairs(helper.sorted_keys(object)) do
    if not name:match("^_%l") then
      names[#names + 1] = name
    end
  end
  return table.concat(names, " ")
end

local function annotated_methods(class)
  local methods = {}
  for name in helper.read(helper.root .. "lua/samering/types.lua"):gmatch(class .. ":([%w_]+)") do
    methods[name] = true
  end
  return public_names(methods)
end

describe("the package", function()
  local ring = helper.ring("a")
  local ring_methods = public_names(getmetatable(ring).__index)
  local balancer_methods = public_names(getmetatable(ring:balancer(1)).__index)

  it("keeps its public names", function()
    assert.equal("_VERSION from_servers load loads new schemes watch", public_names(samering))
    assert.equal("add balancer buckets clear copy diff dump fingerprint generation get get_many "
      .. "group has mark_down mark_up moves node nodes options owner points position previous "
      .. "ranges reload remove replace replicas scheme shares size swap sync token tokens "
      .. "total_weight warnings", ring_methods)
    assert.equal("acquire in_flight release", balancer_methods)
    local chash = require "samering.chash"
    assert.equal("decr delete find fingerprint incr new next reinit set", public_names(chash))
    assert.equal("nodes npoints size", public_names(chash:new({})))
  end)

  it("annotates every method", function()
    assert.equal(ring_methods, annotated_methods("function Ring"))
    assert.equal(balancer_methods, annotated_methods("function Balancer"))
  end)

  it("exports only its entry point #exports", function()
    local nm = assert(io.popen(("nm -D --defined-only -j '%s'"):format(helper.module_file())))
    assert.equal("luaopen_samering_core\n", nm:read("*a"))
    nm:close()
  end)

  it("says how to install its C module when that is missing", function()
    local command = "luarocks --lua-version " .. _VERSION:match("%d%.%d") .. " make"
    for _, name in ipairs({"samering", "samering.chash"}) do
      local output = helper.run(("package.cpath = '' require %q"):format(name))
      helper.contains(command, output)
      helper.contains("module 'samering.core' not found", output)
    end
  end)

  it("has the core's version in its rockspec", function()
    local found = {}
    for file in lfs.dir(helper.root .. ".") do
      found[#found + 1] = file:match("^samering%-(.*)%-%d+%.rockspec$")
    end
    assert.same({samering._VERSION}, found)
  end)

  it("can be loaded again, and old rings go on working", function()
    local loaded = {}
    for _, name in ipairs({"samering", "samering.core", "samering.lookup"}) do
      loaded[name], package.loaded[name] = package.loaded[name], nil
    end
    local again = require "samering"
    for name, module in pairs(loaded) do
      package.loaded[name] = module
    end
    assert.not_equal(samering, again)
    assert.equal("a", ring:get("k"))
    assert.equal(0, again.new("a"):diff(ring).moved)
  end)
end)
