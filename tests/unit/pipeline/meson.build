unit_support = files('../bound/fixtures.c', 'runs.c')
unit_tests = ['optimum', 'goals']
threaded_tests = ['sameness', 'stopping']
