library_sources += files(
  'certified_cost.c',
  'chebyshev.c',
  'doubling.c',
  'exponential.c',
  'lyapunov.c',
  'matrix.c',
  'riccati.c',
  'schur.c',
  'stein.c',
  'symmetric.c',
)
