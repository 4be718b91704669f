# frozen_string_literal: true

require "mkmf"

# Ruby's own library folder comes first, and its libcrypto may not be the one of the headers.
def prefer_libraries_of_openssl(by_pkg_config)
  flags = by_pkg_config ? pkg_config("libcrypto", "libs-only-L").to_s.shellsplit : []
  $DEFLIBPATH = flags.map { |flag| flag.delete_prefix("-L") } | $LIBPATH | $DEFLIBPATH
end

# OpenSSL adds digests by name, beyond MD5, SHA-1 and SHA-256.
def use_openssl?
  before = [$CFLAGS, $INCFLAGS, $LDFLAGS, $DEFLIBPATH, $libs].map(&:dup)
  dir_config("openssl")
  found = !with_config("openssl-dir") && pkg_config("libcrypto")
  $libs = append_library($libs, "crypto") unless found
  prefer_libraries_of_openssl(found)
  probe = File.read(File.expand_path("../../../core/openssl_probe.c", __dir__))
  return true if checking_for("OpenSSL 1.1.1 or later") { try_link(probe) }

  $CFLAGS, $INCFLAGS, $LDFLAGS, $DEFLIBPATH, $libs = before
  false
end

# True, false or nil: --with-openssl, --without-openssl or neither.
wanted = with_config("openssl", with_config("openssl-dir"))
if wanted == false || !use_openssl?
  if wanted
    abort "samering was asked to use OpenSSL, and finds none from 1.1.1 on. Install libssl-dev " \
          "(Debian, Ubuntu), openssl-devel (Fedora) or openssl (Homebrew)."
  end
  $defs << "-DSAMERING_WITHOUT_OPENSSL"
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
# So would the x87's registers.
$CFLAGS << " -msse2 -mfpmath=sse" if macro_defined?("__i386__", "")
append_cflags("-fno-plt")

create_makefile("samering/samering")
