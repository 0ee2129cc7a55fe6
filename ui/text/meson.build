program_sources += files('typed.c')
