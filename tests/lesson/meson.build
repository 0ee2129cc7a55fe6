if not python.found()
  subdir_done()
endif

foreach name : ['claims', 'files', 'paper']
  test(
    'lesson-' + name,
    python,
    args: [tap_runner, files('test_@0@.py'.format(name))],
    protocol: 'tap',
    env: test_environment + {
      'PYTHONPATH': meson.project_source_root() / 'tests' / 'cli',
      # Keeps the user's own lessons out of the list.
      'SPARSELQ_LESSONS': '',
      'XDG_DATA_HOME': meson.current_build_dir(),
    },
    depends: sparselq,
    suite: 'lesson',
    priority: name == 'files' ? 0 : 1,
    timeout: 1200,
  )
endforeach
