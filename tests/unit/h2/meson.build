unit_tests = ['tuning', 'methods']
threaded_tests = ['search']
unit_support = files('../analysis/plants.c', 'runs.c')
