library_sources += files(
  'certified_cost.c',
  'chebyshev.c',
  'doubling.c',
  'exponential.c',
  'lyapunov.c',
  'matrix.c',
  'riccati.c',
  'schur.c',
  'simplex_qp.c',
  'stein.c',
  'symmetric.c',
)
