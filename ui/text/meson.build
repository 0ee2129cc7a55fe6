program_sources += files('phrase.c', 'typed.c', 'unicode.c')
