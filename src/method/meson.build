library_sources += files('convex_stages.c', 'dr.c', 'iterate.c', 'psgd.c', 'stage.c')
