foreach name : ['model', 'script', 'matrix', 'csv', 'numpy', 'design'] + (reads_mat_files ? ['mat'] : [])
  harness = [name + '.c', 'fuzz.c']
  test(
    'fuzz-' + name,
    executable('replay-' + name, harness, 'replay.c', dependencies: sparselq_dep),
    args: meson.current_source_dir() / 'seeds' / name,
    suite: 'fuzz',
    protocol: 'tap',
    timeout: 300,
  )
  # Only in the instrumented build that ./run makes.
  if '-fsanitize=fuzzer-no-link' in get_option('c_args')
    executable('fuzz-' + name, harness, dependencies: sparselq_dep, link_args: '-fsanitize=fuzzer')
  endif
endforeach
