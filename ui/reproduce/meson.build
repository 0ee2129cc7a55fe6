program_sources += files('paper.c', 'rerun.c')
