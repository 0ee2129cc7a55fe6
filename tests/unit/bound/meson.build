unit_support = files('fixtures.c')
unit_tests = ['dft_lq']
threaded_tests = ['solvers']
