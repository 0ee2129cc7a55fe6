unit_tests = ['closed_loop', 'cost', 'diagnosis', 'margins', 'responses', 'verification']
unit_support = files('plants.c')
