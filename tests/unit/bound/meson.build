unit_support = files('fixtures.c')
unit_tests = ['dft_lq', 'discrete']
threaded_tests = ['solvers']
