library_sources += files(
  'admm.c',
  'convex_stages.c',
  'course.c',
  'dr.c',
  'iterate.c',
  'l1.c',
  'palm.c',
  'proximal.c',
  'psgd.c',
  'stage.c',
)
