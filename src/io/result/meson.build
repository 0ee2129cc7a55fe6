library_sources += files(
  'design_read.c',
  'kind_read.c',
  'load.c',
  'record_read.c',
  'robustness_read.c',
  'stages_read.c',
)
