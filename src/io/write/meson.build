library_sources += files(
  'design_yaml.c',
  'file.c',
  'formats.c',
  'model_yaml.c',
  'writer.c',
  'yaml_values.c',
)
