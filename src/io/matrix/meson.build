library_sources += files(
  'csv.c',
  'descriptor.c',
  'grid.c',
  'matrix_mapping.c',
  'matrix_read.c',
  'matrix_text.c',
)
