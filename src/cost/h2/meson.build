library_sources += files(
  'common_lyapunov.c',
  'h2_cost.c',
  'h2_descent.c',
  'h2_phi1.c',
  'h2_solver.c',
  'link_change.c',
  'newton.c',
  'preconditioner.c',
  'quadratic_model.c',
  'quasi_newton.c',
  'stabilise.c',
)
