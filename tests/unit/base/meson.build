unit_tests = ['control_group']
