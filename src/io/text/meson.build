library_sources += files(
  'bytes.c',
  'encoding.c',
  'matrix_syntax.c',
  'number.c',
  'reader.c',
  'source.c',
)
