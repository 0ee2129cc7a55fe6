library_sources += files(
  'plant.c',
  'problem.c',
  'time_domain.c',
)
