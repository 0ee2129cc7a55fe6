unit_tests += ['layouts', 'models']
