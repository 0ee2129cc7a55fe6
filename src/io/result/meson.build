library_sources += files(
  'design_read.c',
  'kind_read.c',
  'load.c',
  'robustness_read.c',
)
