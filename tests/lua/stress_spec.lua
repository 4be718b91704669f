-- What a host may do in the middle of a call: collect, finalise, run hooks, switch coroutines.
local helper = require "support.helper"
local samering = require "samering"

local new = helper.ring

-- Lua 5.1 does not say when a finaliser runs, so there one inside a hash function is refused.
local tells_finalisers = _VERSION ~= "Lua 5.1" or jit

local READING = {"copy", "previous", "get", "get_many", "group", "replicas", "nodes", "node",
  "options", "warnings", "token", "tokens", "points", "ranges", "buckets", "moves", "balancer"}

-- Makes every reading call, and changes the ring, while `interrupt` makes changes of its own.
-- Afterwards the ring must have every node that was added, and place keys as a new one would.
local function assert_withstands(options, interrupt)
  local ring = new({"a", "b", "c"}, options)
  local added, interruptions, problems, busy = 3, 0, {}, false
  local function add()
    added = added + 1
    local ok, problem = ring:add("node" .. added)
    if not ok then
      problems[#problems + 1] = problem
    end
  end
  interrupt(function()
    if busy and interruptions < 60 then
      interruptions = interruptions + 1
      add()
      ring:replicas("k")
    end
  end, function()
    for round = 1, 2000 do
      busy = true
      add()
      local call = helper.calls[READING[round % #READING + 1]]
      assert(call(ring))
      busy = false
      if interruptions == 60 and round >= #READING then
        return
      end
    end
  end)
  assert.same({}, problems)
  assert.equal(60, interruptions)
  assert.equal(added, ring:size())
  assert.same(new(ring:nodes(), options):get_many(helper.keys), ring:get_many(helper.keys))
end

local function in_coroutines(run)
  return function(interruption, work)
    run(function() coroutine.wrap(interruption)() end, function() coroutine.wrap(work)() end)
  end
end

-- A signal handler reaches Lua as a hook.
local function under_hook(interruption, work)
  local events = 0
  debug.sethook(function()
    events = events + 1
    if events % 7 == 0 then
      interruption()
    end
  end, "cr")
  local ok, problem = pcall(work)
  debug.sethook()
  assert(ok, problem)
end

describe("no change is lost", function()
  local plain = {scheme = "uhashring", vnodes = 20}

  it("to finalisers", function()
    assert_withstands(plain, helper.under_stress)
  end)

  it("to finalisers, with both in coroutines", function()
    assert_withstands(plain, in_coroutines(helper.under_stress))
  end)

  it("to hooks", function()
    assert_withstands(plain, under_hook)
  end)

  if tells_finalisers then
    it("to finalisers that run inside the hash function", function()
      assert_withstands({scheme = "uhashring", vnodes = 4, hash = function(text)
        return helper.hash(text:rep(3))
      end}, helper.under_stress)
    end)

    it("when the change has to be built again, and the collector then runs on", function()
      local ring, armed
      ring = new("a", {scheme = "uhashring", hash = function(text)
        if armed then
          armed = false
          coroutine.wrap(helper.on_collect)(function() assert(ring:add("inner")) end)
          helper.collect()
        end
        return helper.hash(text)
      end})
      armed = true
      assert.same({"a", "inner", "outer"}, ring:add("outer"):nodes())
      assert.is_true(collectgarbage("isrunning"))
    end)
  end

  it("when many objects each remove their node as they go", function()
    local names = helper.numbered("connection", 500)
    local ring, problems = new(names, {scheme = "mpchash"}), {}
    coroutine.wrap(function()
      for i, name in ipairs(names) do
        helper.on_collect(function() problems[#problems + 1] = select(2, ring:remove(name)) end)
        if i % 10 == 0 then
          assert(ring:add("stays"):mark_down("stays"):mark_up("stays"))
        end
      end
    end)()
    helper.collect()
    assert.same({}, problems)
    assert.same({"stays"}, ring:nodes())
  end)
end)

describe("a watched ring", function()
  it("gives only owners from its files while finalisers look up and mark", function()
    local path = os.tmpname()
    helper.write(path, "spare\nnode0\n")
    local ring, finalisers = assert(samering.watch(path, {every = 0})):mark_down("spare"), 0
    helper.under_stress(function()
      finalisers = finalisers + 1
      ring:mark_up("spare"):mark_down("spare"):get("k")
    end, function()
      for i = 1, 30 do
        helper.write(path, "spare\nnode" .. i .. "\n")
        local owner = ring:get("k")
        assert(owner == "node" .. i or owner == "node" .. i - 1)
        assert(ring:get("k") == "node" .. i)
      end
    end)
    os.remove(path)
    assert.is_true(finalisers > 0)
  end)
end)

describe("Ctrl-C", function()
  it("ends a long shares or diff, through the hook that it sets", function()
    local ring = new(helper.numbered("node", 4000), {scheme = "pymemcache"})
    for _, method in ipairs({ring.shares, ring.diff}) do
      debug.sethook(function()
        for level = 2, 5 do
          if (debug.getinfo(level, "f") or {}).func == method then
            error("interrupted")
          end
        end
      end, "", 1)
      local ok, problem = pcall(method, ring, ring:copy():remove("node1"))
      debug.sethook()
      assert.is_false(ok)
      helper.contains("interrupted", problem)
    end
  end)

  -- The older interpreters ask the system to go on waiting, and end at a second Ctrl-C.
  if _VERSION == "Lua 5.4" then
    it("ends a load from a pipe that nobody writes to", function()
      helper.contains("interrupted!", helper.run([[
        local samering, pipe = require "samering", os.tmpname()
        os.execute("rm " .. pipe .. " && mkfifo " .. pipe)
        -- This shell interrupts its parent, and tidies up once that has ended.
        local _ = io.popen("sleep 0.2; kill -INT $PPID; read -r _; rm " .. pipe, "w")
        samering.load(pipe)
      ]]))
    end)
  end
end)
