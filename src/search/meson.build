library_sources += files('frontier.c')
subdir('h2')
