library_sources += files(
  'csv.c',
  'descriptor.c',
  'document.c',
  'dynamics_read.c',
  'encoding.c',
  'feed.c',
  'grid.c',
  'groups_read.c',
  'key_rules.c',
  'layout_read.c',
  'matrix_mapping.c',
  'matrix_read.c',
  'matrix_text.c',
  'model_load.c',
  'model_read.c',
  'number.c',
  'paste.c',
  'reader.c',
  'source.c',
  'tree.c',
  'values.c',
  'weights_read.c',
)
library_sources += custom_target(
  input: bundled_models,
  output: 'bundled_models.c',
  command: [executable('embed', model_embedder, native: true), '@OUTPUT@', '@INPUT@'],
)

subdir('write')
subdir('mat')
subdir('result')
