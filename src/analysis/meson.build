library_sources += files(
  'closed_loop.c',
  'loop.c',
  'modes.c',
  'queries.c',
  'survey.c',
  'units.c',
  'verify.c',
  'weights.c',
)
