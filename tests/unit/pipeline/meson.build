unit_support = files('../relaxation/fixtures.c', 'runs.c')
unit_tests = ['optimum', 'goals']
threaded_tests = ['sameness', 'stopping']
