rockspec_format = "3.0"
package = "samering"
version = "0.2.0-1"

-- `luarocks make` builds the checkout. To make a source rock, `luarocks new_version` first puts the
-- archive's full address here: see docs/install.md.
source = {url = "samering-0.2.0.tar.gz"}

description = {
  summary = "Consistent hashing that matches the library you had",
  detailed = [[
    Places keys exactly as libketama, libmemcached, twemproxy, nginx, resty.chash and many other
    clients do, with the same answers in Lua, Python and Ruby.
  ]],
  license = "MIT",
  maintainer = "The samering authors",
  labels = {"consistent-hashing", "ketama", "openresty"},
}

supported_platforms = {"unix"}

dependencies = {"lua >= 5.1, < 5.5"}

-- The builtin type would install everything under lua/, C sources too.
build = {
  type = "command",
  install_command = 'env CFLAGS="$(CFLAGS)" LIBFLAG="$(LIBFLAG)"'
    .. ' sh lua/build.sh "$(LUA_INCDIR)" "$(LIBDIR)/samering/core.so"',
  install = {
    lua = {
      ["samering"] = "lua/samering.lua",
      ["samering.chash"] = "lua/samering/chash.lua",
      ["samering.lookup"] = "lua/samering/lookup.lua",
      ["samering.types"] = "lua/samering/types.lua",
    },
  },
  copy_directories = {},
}
