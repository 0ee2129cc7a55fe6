library_sources += files(
  'certify.c',
  'fill.c',
  'frontier.c',
  'refine.c',
  'walk.c',
  'walk_moves.c',
)
subdir('h2')
