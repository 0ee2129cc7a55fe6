library_sources += files(
  'design.c',
  'design_model.c',
  'figures.c',
  'sweep.c',
  'warnings.c',
)
