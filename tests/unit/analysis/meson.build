unit_tests = ['closed_loop', 'cost', 'diagnosis', 'verification']
unit_support = files('plants.c')
