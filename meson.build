project(
  'samering',
  'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=1.0.1',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

cc = meson.get_compiler('c')
if cc.get_argument_syntax() == 'msvc'
  error('samering needs gcc or clang; on Windows, those of MinGW-w64. Name one in CC.')
endif

# A fused multiply-add rounds differently, and so would move keys. So would the x87's registers.
add_project_arguments('-ffp-contract=off', language: 'c')
if cc.get_define('__i386__') != ''
  add_project_arguments('-msse2', '-mfpmath=sse', language: 'c')
endif

# OpenSSL adds digests by name, beyond MD5, SHA-1 and SHA-256.
crypto = dependency('', required: false)
if get_option('openssl').allowed()
  candidate = dependency('libcrypto', required: false)
  if not candidate.found()
    candidate = cc.find_library('crypto', required: false)
  endif
  if candidate.found() and cc.links(files('core/openssl_probe.c'), dependencies: candidate, name: 'OpenSSL 1.1.1 or later')
    crypto = candidate
  elif get_option('openssl').enabled()
    error('-Dopenssl=enabled needs OpenSSL 1.1.1 or later: install libssl-dev (Debian, Ubuntu), openssl-devel (Fedora) or openssl (Homebrew)')
  endif
endif
if not crypto.found()
  add_project_arguments('-DSAMERING_WITHOUT_OPENSSL', language: 'c')
endif
summary('OpenSSL', crypto.found(), bool_yn: true)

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
