library_sources += files(
  'controller_kind.c',
  'delays.c',
  'integrators.c',
  'layout.c',
  'looks_sampled.c',
  'model.c',
  'name_index.c',
  'pattern_parse.c',
  'prices.c',
  'regroup.c',
  'requirements.c',
  'suggest.c',
)
