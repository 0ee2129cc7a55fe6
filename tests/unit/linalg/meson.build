unit_tests = ['equations']
