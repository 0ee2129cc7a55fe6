unit_support = files('../pipeline/runs.c', '../relaxation/fixtures.c', 'traces.c')
unit_tests = ['admm', 'shrinking', 'common']
