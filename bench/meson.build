protocol = files('runners/c/protocol.c')
threads = dependency('threads')

executable(
  'bench-samering',
  [protocol, 'runners/c/with_samering.c'],
  dependencies: [samering_dep, threads],
)

executable('bench-kernels', 'runners/c/kernels.c', dependencies: samering_dep)

libmemcached = dependency('libmemcached', required: false)
if libmemcached.found()
  executable(
    'bench-libmemcached',
    [protocol, 'runners/c/with_libmemcached.c'],
    dependencies: [samering_dep.partial_dependency(includes: true), libmemcached, threads],
  )
endif
