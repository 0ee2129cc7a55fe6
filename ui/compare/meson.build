program_sources += files('compare.c')
