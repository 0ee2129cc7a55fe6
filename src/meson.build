library_sources = []
library_dependencies = [
  dependency('openblas', include_type: 'system'),
  dependency('lapacke', include_type: 'system'),
  dependency('yaml-0.1', include_type: 'system'),
  dependency('threads'),
  cc.find_library('m', required: false),
]
library_arguments = ['-DSLQ_VERSION="@0@"'.format(meson.project_version())]

# Each folder uses only those above it.
subdir('base')
subdir('linalg')
subdir('model')
subdir('result')
subdir('problem')
subdir('analysis')
subdir('cost')
subdir('method')
subdir('search')
subdir('design')
subdir('io')

# The program and the tests link this; the installed library exports the public names alone.
core = static_library(
  'sparselq-core',
  library_sources,
  c_args: strict_warnings + library_arguments,
  dependencies: library_dependencies,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
sparselq_dep = declare_dependency(
  link_with: core,
  include_directories: include_directories('.'),
  dependencies: library_dependencies,
)

libsparselq = shared_library(
  'sparselq',
  link_whole: core,
  dependencies: library_dependencies,
  version: meson.project_version(),
  install: true,
)
install_headers('sparselq.h')
install_headers(
  'sparselq/analysis.h',
  'sparselq/base.h',
  'sparselq/design.h',
  'sparselq/io.h',
  'sparselq/model.h',
  'sparselq/solve.h',
  subdir: 'sparselq',
)
import('pkgconfig').generate(
  name: 'sparselq',
  description: 'Group-sparse linear-quadratic state feedback',
  libraries: ['-L${libdir}', '-lsparselq'],
)
