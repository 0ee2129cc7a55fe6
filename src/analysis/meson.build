library_sources += files(
  'h2.c',
  'loop.c',
  'modes.c',
  'plant.c',
  'problem.c',
  'queries.c',
  'survey.c',
  'units.c',
  'verify.c',
  'weights.c',
)
