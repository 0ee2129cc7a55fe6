unit_tests = ['equations']
threaded_tests = ['large']
