library_sources += files(
  'code.c',
  'design_yaml.c',
  'export_c.c',
  'export_csv.c',
  'export_dot.c',
  'export_script.c',
  'file.c',
  'formats.c',
  'kind_text.c',
  'model_yaml.c',
  'writer.c',
  'yaml_values.c',
)
