library_sources += files(
  'design.c',
  'figures.c',
  'sweep.c',
  'warnings.c',
)
