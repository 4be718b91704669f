local core = require "samering.core"
local helper = require "support.helper"
local json = require "dkjson"
local lfs = require "lfs"
local samering = require "samering"

local folder = helper.root .. "compat-vectors/"

local function read(file)
  return assert(json.decode(helper.read(folder .. file), 1, json.null))
end

local key_file = read("keys.json")
local bulk = {}
for i = 1, key_file.bulk.count do
  bulk[i] = key_file.bulk.prefix .. (i - 1)
end

-- Gives the ring after the steps, and each name's number, worked out without the ring.
local function build(scheme, case)
  local options = {scheme = scheme}
  for option, value in pairs(case.options) do
    options[option] = value
  end
  local ring, names = helper.ring(case.nodes, options), {}
  for i, node in ipairs(case.nodes) do
    names[i] = node.name
  end
  local function place(wanted)
    for i, name in ipairs(names) do
      if name == wanted then
        return i
      end
    end
    error("no node " .. wanted)
  end
  for _, step in ipairs(case.steps or {}) do
    if step.op == "add" then
      assert(ring:add({step.node}))
      names[#names + 1] = step.node.name
    elseif step.op == "remove" then
      assert(ring:remove(step.name))
      table.remove(names, place(step.name))
    else
      assert.equal("swap", step.op)
      assert(ring:swap(step.from, step.to))
      names[place(step.from)] = step.to
    end
  end
  local numbers = {}
  for i, name in ipairs(names) do
    numbers[name] = i - 1
  end
  return ring, numbers
end

local function checksum(owners, numbers)
  local sum = 0
  for i = 1, #owners do
    sum = (sum * 31 + numbers[owners[i]] + 1) % 1000000007
  end
  return sum
end

local function to_numbers(names, numbers)
  local list = {}
  for i, name in ipairs(names) do
    list[i] = numbers[name]
  end
  return list
end

local checks = {}

function checks.owners(expected, ring, numbers)
  local single, batch = {}, to_numbers(ring:get_many(key_file.keys), numbers)
  for i, key in ipairs(key_file.keys) do
    single[i] = numbers[ring:get(key)]
    if expected[i] == json.null then
      single[i], batch[i] = json.null, json.null
    end
  end
  assert.same(expected, single)
  assert.same(expected, batch)
end

function checks.extra(expected, ring, numbers)
  local keys, single, batch = helper.sorted_keys(expected), {}, {}
  for i, owner in ipairs(ring:get_many(keys)) do
    single[keys[i]], batch[keys[i]] = numbers[ring:get(keys[i])], numbers[owner]
  end
  assert.same(expected, single)
  assert.same(expected, batch)
end

function checks.bulk_checksum(expected, ring, numbers)
  assert.equal(expected, checksum(ring:get_many(bulk), numbers))
end

function checks.buckets_checksum(expected, ring, numbers)
  assert.equal(expected, checksum(ring:buckets(), numbers))
end

function checks.replicas(expected, ring, numbers)
  for key, replicas in pairs(expected) do
    assert.same(replicas, to_numbers(ring:replicas(key, 5), numbers))
  end
end

function checks.tokens(expected, ring, numbers)
  for key, owners in pairs(expected) do
    local next_token, found = ring:tokens(ring:position(key)), {}
    for i = 1, 8 do
      found[i] = numbers[select(2, next_token())]
    end
    assert.same(owners, found)
  end
end

function checks.positions(expected, ring, numbers)
  for name, number in pairs(numbers) do
    assert.same({expected[number + 1]}, ring:points(name))
  end
end

local inputs = {name = true, options = true, nodes = true, steps = true}

describe("golden vectors #vectors", function()
  local files = {}
  for file in lfs.dir(folder) do
    if file:match("%.json$") and file ~= "keys.json" then
      local vectors = read(file)
      files[vectors.scheme] = vectors
    end
  end

  it("cover every scheme", function()
    local schemes = samering.schemes()
    table.sort(schemes)
    assert.same(schemes, helper.sorted_keys(files))
  end)

  it("run under the kernel that was asked for", function()
    assert.equal(os.getenv("SAMERING_KERNEL") or core.kernels()[1], core.kernel(helper.ring("a")))
  end)

  for _, scheme in ipairs(helper.sorted_keys(files)) do
    local vectors = files[scheme]
    it(scheme .. " has all its cases", function()
      assert.equal(vectors.case_count, #vectors.cases)
    end)
    for _, case in ipairs(vectors.cases) do
      it(scheme .. " " .. case.name, function()
        local ring, numbers = build(scheme, case)
        for field, expected in pairs(case) do
          if not inputs[field] then
            assert(checks[field], "unknown field " .. field)(expected, ring, numbers)
          end
        end
      end)
    end
  end
end)
