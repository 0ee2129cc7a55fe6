program_sources += files('clock.c', 'errors.c', 'loss.c', 'traits.c')
