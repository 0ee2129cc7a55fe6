library_sources += files(
  'control_group.c',
  'error.c',
  'parallel.c',
  'pattern.c',
  'pool.c',
  'ranking.c',
  'available_memory.c',
  'version.c',
  'stop_token.c',
)
