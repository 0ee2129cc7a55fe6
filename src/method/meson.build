library_sources += files('admm.c', 'convex_stages.c', 'course.c', 'l1.c', 'palm.c', 'proximal.c', 'dr.c', 'iterate.c', 'psgd.c', 'stage.c')
