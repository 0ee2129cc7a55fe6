library_sources += files(
  'diagnosis.c',
  'modes.c',
  'plant.c',
  'problem.c',
  'scaling.c',
  'time_domain.c',
  'weights.c',
)
