library_sources += files(
  'controller_read.c',
  'corners_read.c',
  'draft.c',
  'dynamics_read.c',
  'groups_read.c',
  'integrate_read.c',
  'layout_read.c',
  'model_load.c',
  'model_read.c',
  'parameters_read.c',
  'parameters_set.c',
  'require_read.c',
  'script_design.c',
  'script_plant.c',
  'script_read.c',
  'text_kinds.c',
  'weights_read.c',
)
library_sources += custom_target(
  input: bundled_models,
  output: 'bundled_models.c',
  command: [executable('embed', model_embedder, native: true), '@OUTPUT@', '@INPUT@'],
)
