if not python.found()
  subdir_done()
endif

cli_environment = test_environment + {
  'SPARSELQ_SANITIZED': get_option('b_sanitize') == 'none' ? '' : '1',
}

foreach name : ['usage', 'solve', 'degenerate', 'streams', 'memory', 'threads', 'blas_builds', 'check', 'report', 'margins', 'loops', 'requirements', 'compare', 'models', 'reference', 'controllers', 'expected_controllers', 'manual', 'scripts', 'layout', 'objective', 'goals', 'large', 'installed']
  test(
    'cli-' + name,
    python,
    args: [tap_runner, files('test_@0@.py'.format(name))],
    protocol: 'tap',
    env: cli_environment,
    depends: [sparselq, manual_files],
    # These test scripts and pages, so a sanitizer has nothing to add.
    suite: name in ['installed', 'manual', 'scripts', 'layout'] ? 'delivery' : 'cli',
    # The two long ones start first.
    priority: name in ['installed', 'reference'] ? 1 : 0,
    timeout: 1200,
  )
endforeach
