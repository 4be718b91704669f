# frozen_string_literal: true

require "mkmf"

def missing(what, packages)
  abort "samering needs #{what}. Install #{packages}."
end

dir_config("openssl")
dir_config("xxhash")
pkg_config("libcrypto") unless with_config("openssl-dir")

unless have_header("openssl/evp.h") && have_library("crypto", "EVP_MD_fetch", "openssl/evp.h")
  missing "OpenSSL 3 and its header openssl/evp.h",
          "libssl-dev (Debian, Ubuntu), openssl-devel (Fedora) or openssl@3 (Homebrew)"
end
unless have_header("xxhash.h")
  missing "the header xxhash.h",
          "libxxhash-dev (Debian, Ubuntu), xxhash-devel (Fedora) or xxhash (Homebrew)"
end

# The core is compiled in. Paths start at $(srcdir), since make cannot take a space in one.
core = "$(srcdir)/../../../core"
core_dir = File.expand_path("../../../core", __dir__)
core_sources = Dir.glob("src/**/*.c", base: core_dir)

$srcs = (Dir.glob("*.c", base: __dir__) + core_sources).map { |path| File.basename(path) }
$VPATH.concat(core_sources.map { |path| "#{core}/#{File.dirname(path)}" }.uniq)
$INCFLAGS << " -I#{core}/include -I#{core}/src"

# A fused multiply-add would round differently, and so move keys.
$CFLAGS << " -std=c11 -O3 -ffp-contract=off -fvisibility=hidden"
append_cflags("-fno-plt")

create_makefile("samering/samering")
