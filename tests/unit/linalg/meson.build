unit_tests = ['equations', 'large']
