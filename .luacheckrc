std = "max"
max_line_length = 100
include_files = {"**/*.lua", "*.rockspec", ".luacheckrc"}
exclude_files = {"build"}

-- The module runs on every Lua.
files["lua"] = {std = "min"}
files["tests/lua"] = {std = "+busted"}
files["tests/servers"] = {std = "ngx_lua"}
files["examples"] = {std = "ngx_lua"}
