# One cmocka program a subject. `meson test` runs them all, and builds them on the way.

test_args = ['-D_DEFAULT_SOURCE', '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root())]
if get_option('b_sanitize') != 'none'
  test_args += '-DTESTS_SANITIZED'
endif

quick_to_compile = get_option('optimization') == '3' ? ['optimization=0'] : []

test_deps = [samering_dep, meson.get_compiler('c').find_library('m')]
foreach name : ['cmocka', 'jansson', 'libcrypto', 'libxxhash', 'threads', 'zlib']
  test_deps += dependency(name)
endforeach

support = static_library(
  'support',
  'support/check.c',
  'support/dice.c',
  'support/fleet.c',
  'support/reference_hashes.c',
  'support/reference_points.c',
  'support/rings.c',
  'support/schemes.c',
  'support/tally.c',
  'support/text.c',
  'support/vectors.c',
  c_args: test_args,
  dependencies: test_deps,
  override_options: quick_to_compile,
  build_by_default: false,
)

locale = custom_target(
  output: 'comma_locale',
  command: ['localedef', '--inputfile=tr_TR', '--charmap=ISO-8859-9', '@OUTPUT@'],
)

subjects = [
  'following', 'kinds', 'open',
  'allocation', 'balancer', 'batches', 'binding', 'changes', 'diff', 'dumps', 'errors',
  'failover', 'files', 'fingerprints', 'functions', 'hash_table', 'hashes', 'limits', 'openssl', 'positions',
  'promises', 'rules', 'servers', 'settings', 'threads', 'vectors',
]

sources = {'print_fingerprints': 'print_fingerprints.c'}
foreach subject : subjects
  sources += {'test_' + subject: 'test_@0@.c'.format(subject)}
endforeach

# The fuzz targets need the core compiled for them, as tools/fuzz does.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  foreach target : ['calls', 'file', 'servers']
    sources += {'fuzz_' + target: '../fuzz/fuzz_@0@.c'.format(target)}
  endforeach
endif

foreach name, source : sources
  program = executable(
    name,
    source,
    c_args: test_args + ['-DLOCALE_FOLDER="@0@"'.format(meson.current_build_dir())],
    link_args: name.startswith('fuzz_') ? ['-fsanitize=fuzzer'] : [],
    link_with: support,
    link_depends: name == 'test_dumps' ? [locale] : [],
    dependencies: test_deps,
    override_options: quick_to_compile,
    build_by_default: false,
  )
  if name.startswith('test_')
    test(name, program, timeout: 300)
  endif
endforeach
