run_cmocka = find_program('../support/run-cmocka')

# Each folder lists its programs in `unit_tests`, and those that start threads in `threaded_tests`.
foreach area : ['base', 'linalg', 'model', 'result', 'io', 'analysis', 'bound', 'h2', 'method', 'pipeline']
  unit_tests = []
  threaded_tests = []
  unit_support = []
  subdir(area)
  foreach name : unit_tests + threaded_tests
    test(
      area + '-' + name,
      run_cmocka,
      args: executable(area + '-' + name, area / name + '.c', unit_support, dependencies: test_support),
      suite: name in threaded_tests ? ['unit', 'threaded'] : ['unit'],
      protocol: 'tap',
      env: test_environment,
      timeout: 600,
    )
  endforeach
endforeach
