-- Answers for the Lua module in `samering check`; participants.py describes the exchange.

local found, samering = pcall(require, "samering")
if not found then
  local cause = tostring(samering):gsub(":%s*no field package%.preload.*", ""):gsub("%s+", " ")
  io.write("missing ", cause, "\n")
  return
end
io.write("loaded\n")
io.flush()

local options = {}
for i = 2, #arg, 3 do
  options[arg[i]] = arg[i + 1] == "int" and tonumber(arg[i + 2]) or arg[i + 2]
end
local ring, message = samering.load(arg[1], options)
if not ring then
  io.stderr:write(message, "\n")
  os.exit(1)
end
io.write(ring:fingerprint(), "\n")

local function hex_byte(byte)
  return ("%02x"):format(byte:byte())
end

-- Lua 5.1's io.lines cuts a line at a NUL.
for key in io.read("*a"):gmatch("([^\n]*)\n") do
  local owner = (ring:get(key) or ""):gsub(".", hex_byte)
  io.write(owner, "\n")
end
