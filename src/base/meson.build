library_sources += files('error.c', 'parallel.c', 'pattern.c', 'pool.c', 'version.c', 'watch.c')
