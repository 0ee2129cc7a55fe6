library_sources += files(
  'exponential.c',
  'lyapunov.c',
  'matrix.c',
  'riccati.c',
  'schur.c',
  'stein.c',
  'symmetric.c',
)
