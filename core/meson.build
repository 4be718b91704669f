core_sources = files(
  'src/binding/facts.c',
  'src/binding/fields.c',
  'src/binding/values.c',
  'src/file/dump.c',
  'src/file/load.c',
  'src/file/lookalikes.c',
  'src/file/parse.c',
  'src/file/scan.c',
  'src/file/transcode.c',
  'src/hash/crc32.c',
  'src/hash/crc32_pclmul.c',
  'src/hash/hash.c',
  'src/hash/hashkit.c',
  'src/hash/kernel.c',
  'src/hash/kernel_avx2.c',
  'src/hash/kernel_avx512.c',
  'src/hash/kernel_neon.c',
  'src/hash/kernel_portable.c',
  'src/hash/md5.c',
  'src/hash/openssl.c',
  'src/hash/sha1.c',
  'src/hash/xxh3.c',
  'src/placement/circle.c',
  'src/placement/multiprobe.c',
  'src/placement/points.c',
  'src/placement/rendezvous.c',
  'src/placement/slots.c',
  'src/placement/sort.c',
  'src/query/balancer.c',
  'src/query/fingerprint.c',
  'src/query/get.c',
  'src/query/movement.c',
  'src/query/positions.c',
  'src/query/replicas.c',
  'src/ring/build.c',
  'src/ring/change.c',
  'src/ring/describe.c',
  'src/ring/nodes.c',
  'src/ring/options.c',
  'src/ring/warnings.c',
  'src/scheme/counts.c',
  'src/scheme/generate.c',
  'src/scheme/schemes.c',
  'src/scheme/texts.c',
  'src/base/lookup.c',
  'src/base/memory.c',
  'src/base/message.c',
  'src/base/number.c',
  'src/base/utf8.c',
  'src/base/writer.c',
)
core_includes = include_directories('include', 'src')
installs_library = not get_option('python')

core_static = static_library(
  'samering',
  core_sources,
  include_directories: core_includes,
  dependencies: [crypto, xxhash],
  gnu_symbol_visibility: 'hidden',
  pic: true,
  install: installs_library,
)
samering_dep = declare_dependency(
  link_with: core_static,
  include_directories: core_includes,
  dependencies: crypto,
)

if installs_library
  core_shared = shared_library(
    'samering',
    core_sources,
    include_directories: core_includes,
    dependencies: [crypto, xxhash],
    c_args: '-DSAMERING_BUILDING_SHARED',
    gnu_symbol_visibility: 'hidden',
    version: meson.project_version(),
    install: true,
  )
  install_headers('include/samering.h')
  import('pkgconfig').generate(
    core_shared,
    libraries_private: crypto,
    description: 'Consistent hashing that matches the library you had',
  )
endif
