library_sources += files(
  'plant.c',
  'problem.c',
)
