library_sources += files(
  'csv.c',
  'grid.c',
  'labels.c',
  'matrix_expression.c',
  'matrix_mapping.c',
  'matrix_read.c',
  'matrix_text.c',
  'numpy_file.c',
)
