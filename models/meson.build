bundled_models = files('example1.yaml', 'example2.yaml')
install_data(bundled_models, install_dir: get_option('datadir') / 'sparselq' / 'models')
