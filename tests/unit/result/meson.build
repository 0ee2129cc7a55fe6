unit_tests = ['sweep']
