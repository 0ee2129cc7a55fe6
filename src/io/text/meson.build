library_sources += files(
  'encoding.c',
  'matrix_syntax.c',
  'number.c',
  'reader.c',
  'source.c',
)
