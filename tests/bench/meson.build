# tests/bench/run asks for these by name. A build with tests makes them too, so that they stay sound.
shared_module(
  'count-calls',
  'count_calls.c',
  dependencies: [
    openblas.partial_dependency(compile_args: true, includes: true),
    lapacke.partial_dependency(compile_args: true, includes: true),
    cc.find_library('dl', required: false),
  ],
  build_by_default: get_option('tests').enabled(),
)
executable(
  'time-margins',
  'time_margins.c',
  dependencies: sparselq_dep,
  build_by_default: get_option('tests').enabled(),
)
