library_sources += files(
  'error.c',
  'parallel.c',
  'pattern.c',
  'pool.c',
  'ranking.c',
  'room.c',
  'version.c',
  'watch.c',
)
