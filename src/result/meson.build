library_sources += files('design.c', 'sweep.c')
