library_sources += files(
  'balancing.c',
  'diagnosis.c',
  'modes.c',
  'plant.c',
  'problem.c',
  'scaling.c',
  'time_domain.c',
  'weights.c',
)
