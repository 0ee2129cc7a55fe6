library_sources += files(
  'candidate.c',
  'cost_function.c',
  'forecast.c',
)
subdir('bound')
subdir('h2')
