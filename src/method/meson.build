library_sources += files('stage.c')
