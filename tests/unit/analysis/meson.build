unit_tests = ['closed_loop', 'cost', 'diagnosis', 'margins', 'verification']
unit_support = files('plants.c')
