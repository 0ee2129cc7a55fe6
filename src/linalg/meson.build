library_sources += files('matrix.c', 'symmetric.c')
