subdir('bench')

cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if not cmocka.found()
  subdir_done()
endif

# The system's Python comes first, because that is the one that apt's packages extend.
python = find_program('/usr/bin/python3', 'python3', required: false)
tap_runner = files('support/tap.py')

test_environment = {
  'CMOCKA_MESSAGE_OUTPUT': 'TAP',
  'PYTHONDONTWRITEBYTECODE': '1',
  'PYTHONPATH': meson.current_source_dir() / 'support',
  'SPARSELQ': meson.project_build_root() / 'ui' / 'sparselq',
  'SPARSELQ_SOURCE': meson.project_source_root(),
  # Optional reference plants; the tests that need them are skipped where they are absent.
  'SPARSELQ_SHARED': meson.project_source_root() / '..' / 'shared',
}

test_support = declare_dependency(
  link_with: static_library(
    'test-support',
    'support/check.c',
    'support/models.c',
    dependencies: [sparselq_dep, cmocka],
  ),
  include_directories: include_directories('support'),
  dependencies: [sparselq_dep, cmocka],
)

subdir('unit')
subdir('cli')
subdir('files')
subdir('screen')
subdir('lesson')
subdir('fuzz')
