library_sources += files(
  'h2.c',
  'loop.c',
  'modes.c',
  'queries.c',
  'survey.c',
  'units.c',
  'verify.c',
  'weights.c',
)
