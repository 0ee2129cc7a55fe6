install_data(
  'design.schema.json',
  'model.schema.json',
  install_dir: get_option('datadir') / 'sparselq' / 'schemas',
)
