library_sources += files(
  'closed_loop.c',
  'model_loop.c',
  'queries.c',
  'verifier.c',
  'verify.c',
  'verify_links.c',
  'verify_lyapunov.c',
)
