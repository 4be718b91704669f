-- Needs the sanitized build, where LeakSanitizer then finds whatever a failure left behind.
local helper = require "support.helper"

describe("with each allocation failing in turn #starved", function()
  local starve
  setup(function()
    starve = assert(package.loadlib(helper.module_file(), "starve"))
  end)

  local returning = {new = true, load = true, loads = true, add = true, remove = true,
    replace = true, clear = true, swap = true, mark_down = true, sync = true, watch = true,
    from_servers = true}

  -- With a hash function these are refused, or hash too many keys to fail at each.
  local without_function = {dump = true, fingerprint = true, diff = true, shares = true}

  local function sweep(name, options)
    local ring = helper.ring({"a", "b", "c"}, options)
    local function state()
      return table.concat(ring:nodes()) .. table.concat(ring:get_many({"k", "l", "m", "n", "o"}))
    end
    local before, returned = state(), 0
    for allowance = 0, 2000 do
      local ok, result, problem = starve(allowance, helper.calls[name], ring)
      if ok and result then
        return returned
      end
      helper.contains("memory", ok and problem or result)
      assert.equal(before, state())
      returned = returned + (ok and 1 or 0)
    end
    error("the call never succeeded")
  end

  for _, name in ipairs(helper.sorted_keys(helper.calls)) do
    it(name .. " reports it and leaves the ring whole", function()
      local returned = sweep(name, {scheme = "uhashring", vnodes = 4})
      assert.equal(returning[name] or false, returned > 0)
      if not without_function[name] then
        sweep(name, {scheme = "uhashring", vnodes = 4, hash = helper.hash})
      end
    end)
  end

  it("a watched ring goes on answering, and takes its file in the end", function()
    local path = os.tmpname()
    helper.write(path, "v1\n")
    local ring = assert(require("samering").watch(path, {every = 0}))
    helper.write(path, "v2\n")
    helper.logged(function()
      for allowance = 0, 2000 do
        local ok, owner = starve(allowance, ring.get, ring, "k")
        if owner == "v2" then
          return
        end
        helper.contains(ok and "v1" or "memory", owner)
      end
      error("the file was never taken")
    end)
    os.remove(path)
  end)
end)
