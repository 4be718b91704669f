python = import('python').find_installation(pure: false)

python.extension_module(
  '_native',
  files(
    'src/arrow.c',
    'src/balancer.c',
    'src/batch.c',
    'src/changes.c',
    'src/changing.c',
    'src/column.c',
    'src/description.c',
    'src/errors.c',
    'src/facts.c',
    'src/indices.c',
    'src/interface.c',
    'src/keys.c',
    'src/lookups.c',
    'src/module.c',
    'src/movement.c',
    'src/nodes.c',
    'src/numpy.c',
    'src/positions.c',
    'src/reading.c',
    'src/records.c',
    'src/ring.c',
    'src/services.c',
    'src/snapshot.c',
    'src/storage.c',
    'src/turns.c',
    'src/values.c',
  ),
  dependencies: [samering_dep, python.dependency()],
  gnu_symbol_visibility: 'hidden',
  subdir: 'samering',
  install: true,
)

install_subdir(
  'samering',
  install_dir: python.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: ['__pycache__', 'cli/__pycache__', 'cli/configs/__pycache__', 'cli/search/__pycache__'],
)
