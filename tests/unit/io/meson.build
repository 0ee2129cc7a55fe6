unit_tests += ['numbers', 'spellings', 'keys', 'refusals', 'tables', 'limits', 'outcomes']

test(
  'io-allocations',
  executable(
    'io-allocations',
    'allocations.c',
    dependencies: test_support,
    link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc',
  ),
  suite: 'unit',
  protocol: 'tap',
  env: test_environment,
)
