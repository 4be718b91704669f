-- Answers calls with the Lua module. languages.py describes the lines.
local json = require "dkjson"
local samering = require "samering"

local unpack = table.unpack or unpack
local objects = {samering = samering}
local last_generation

local function integer(data)
  local value = 7
  for i = 1, #data do
    value = (value * 1000003 + data:byte(i) * 40503) % 4294967291
  end
  return value
end

local function digest(data)
  local bytes = {}
  for i = 0, 3 do
    local word = integer(data .. string.char(i, i))
    for place = 0, 3 do
      bytes[#bytes + 1] = math.floor(word / 256 ^ place) % 256
    end
  end
  return string.char(unpack(bytes))
end

local functions = {
  integer = integer,
  digest = digest,
  short = function() return "ab" end,
  fraction = function() return 1.5 end,
}

local specials = {
  bytes = function(digits)
    return (digits:gsub("..", function(pair) return string.char(tonumber(pair, 16)) end))
  end,
  position = function(digits) return digits end,
  ratio = function(pair) return pair[1] / pair[2] end,
  ["function"] = function(name) return functions[name] end,
  object = function(name) return objects[name] end,
  records = function(ring)
    local records = {}
    for i, name in ipairs(objects[ring]:nodes()) do
      records[i] = objects[ring]:node(name)
    end
    return records
  end,
  set = function(names)
    local map = {}
    for _, name in ipairs(names) do
      map[name] = {}
    end
    return map
  end,
  numbered = function(pair)
    local keys = {}
    for number = 1, pair[2] do
      keys[number] = pair[1] .. (number - 1)
    end
    return keys
  end,
}

local spellings = {
  token = function(ring, key)
    local position, name = ring:token(key)
    return position and {position, name}
  end,
  tokens = function(ring, ...)
    local tokens = {}
    for position, name in ring:tokens(...) do
      tokens[#tokens + 1] = {position, name}
      if #tokens == 30 then break end
    end
    return tokens
  end,
  restore = function(ring) return samering.loads(ring:dump()) end,
  checksum = function(ring, keys)
    local numbers, total = {}, 0
    for number, name in ipairs(ring:nodes()) do
      numbers[name] = number
    end
    for _, owner in ipairs(ring:get_many(keys)) do
      total = (total * 31 + numbers[owner]) % 1000000007
    end
    return total
  end,
  previous = function(ring, keys)
    local before = ring:previous()
    return before and {before:nodes(), before:get_many(keys)}
  end,
  generation = function(ring)
    local before = last_generation
    last_generation = ring:generation()
    return last_generation ~= before
  end,
  write = function(_, path, text)
    local file = assert(io.open(path, "wb"))
    file:write(text)
    file:close()
  end,
  version = function() return samering._VERSION end,
}

local function revive(value)
  if type(value) ~= "table" then return value end
  if value.special then return specials[value.special](value.detail) end
  local copy = {}
  for key, item in pairs(value) do
    copy[key] = revive(item)
  end
  return copy
end

local function escape(byte) return ("\\u%04x"):format(byte:byte()) end

-- dkjson would round numbers and take strings for UTF-8.
local function encode(value)
  if type(value) == "string" then return '"' .. value:gsub("[^%w ]", escape) .. '"' end
  if type(value) == "function" then return '"a function"' end
  if type(value) == "number" then return ("%.17g"):format(value) end
  if type(value) ~= "table" then return value == nil and "null" or tostring(value) end
  local items = {}
  if #value > 0 or next(value) == nil then
    for i, item in ipairs(value) do
      items[i] = encode(item)
    end
    return "[" .. table.concat(items, ",") .. "]"
  end
  for key, item in pairs(value) do
    items[#items + 1] = encode(key) .. ":" .. encode(item)
  end
  return "{" .. table.concat(items, ",") .. "}"
end

local function answer(call, arguments)
  local target = objects[call.on]
  if target ~= samering or spellings[call.name] then table.insert(arguments, 1, target) end
  if next(call.keywords) then arguments[#arguments + 1] = call.keywords end
  local ok, value, message = pcall(spellings[call.name] or target[call.name], unpack(arguments))
  if not ok then return {error = value:gsub("^[^ ]*%.lua:%d+: ", ""), kind = "raised"} end
  if value == nil and message then return {error = message, kind = "returned"} end
  if call.keep ~= "" then objects[call.keep] = value end
  if type(value) == "userdata" then
    value = value == target and "itself" or "another"
  end
  return {value = value}
end

for line in io.lines() do
  local call = revive(assert(json.decode(line)))
  print(encode(answer(call, call.arguments)))
end
