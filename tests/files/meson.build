# Files in and out: what is written is read back, or handed to the program that it is meant for.
failing_allocations = ['-Wl,--wrap=malloc', '-Wl,--wrap=calloc', '-Wl,--wrap=realloc']
foreach name, link_args : {'allocation': failing_allocations, 'replace': []}
  test(
    'files-' + name,
    executable('files-' + name, name + '.c', dependencies: test_support, link_args: link_args),
    suite: 'files',
    protocol: 'tap',
    env: test_environment + {'SPARSELQ_MAT': reads_mat_files ? '1' : ''},
    timeout: 600,
  )
endforeach

if not python.found()
  subdir_done()
endif

file_tools = [executable('rewrite', 'rewrite.c', dependencies: sparselq_dep)]
file_tests = ['designs', 'exports', 'exported_loops', 'expressions', 'kept_plants', 'scripts', 'models', 'schemas']
if reads_mat_files
  file_tools += executable('to-hdf5', 'to_hdf5.c', dependencies: matio)
  file_tests += ['mat_files', 'mat_plants']
endif

foreach name : file_tests
  test(
    'files-' + name,
    python,
    args: [tap_runner, files('test_@0@.py'.format(name))],
    protocol: 'tap',
    env: test_environment + {
      'PYTHONPATH': meson.project_source_root() / 'tests' / 'cli',
      'SPARSELQ_TOOLS': meson.current_build_dir(),
    },
    depends: [sparselq, file_tools],
    suite: 'files',
    timeout: 1200,
  )
endforeach
