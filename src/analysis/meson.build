library_sources += files('plant.c')
