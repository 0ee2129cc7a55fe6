unit_tests = ['cost', 'diagnosis', 'verification']
unit_support = files('plants.c')
