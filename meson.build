project(
  'samering',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.0.1',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

cc = meson.get_compiler('c')

# A fused multiply-add rounds differently, and so would move keys.
add_project_arguments('-ffp-contract=off', language: 'c')

crypto = dependency('libcrypto', version: '>=3.0', required: false)
if not crypto.found()
  crypto = cc.find_library('crypto', required: false)
endif
if not crypto.found() or not cc.check_header('openssl/evp.h', dependencies: crypto)
  error('samering needs the OpenSSL 3 headers: install libssl-dev (Debian, Ubuntu), openssl-devel (Fedora) or openssl (Homebrew)')
endif

# Only the header is needed: xxHash is inlined.
xxhash = dependency('libxxhash', required: false).partial_dependency(compile_args: true, includes: true)
if not cc.check_header('xxhash.h', dependencies: xxhash)
  error('samering needs the xxHash header: install libxxhash-dev (Debian, Ubuntu), xxhash-devel (Fedora) or xxhash (Homebrew)')
endif

subdir('core')

if get_option('python')
  subdir('python')
endif
if get_option('tests')
  subdir('tests/core')
endif
if get_option('bench')
  subdir('bench')
endif
