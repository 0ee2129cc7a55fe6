library_sources += files(
  'layout.c',
  'model.c',
  'name_index.c',
  'pattern_parse.c',
  'regroup.c',
  'requirements.c',
  'suggest.c',
)
