library_sources += files(
  'error.c',
  'parallel.c',
  'pattern.c',
  'pool.c',
  'ranking.c',
  'available_memory.c',
  'version.c',
  'stop_token.c',
)
