unit_support = files('../pipeline/runs.c', '../bound/fixtures.c', 'traces.c')
unit_tests = ['admm', 'shrinking', 'common']
