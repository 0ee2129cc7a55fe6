subdir('schemas')
subdir('manual')

install_subdir(
  'doc',
  install_dir: get_option('datadir') / 'doc' / 'sparselq',
  strip_directory: true,
  exclude_files: 'screenshot.py',
)
