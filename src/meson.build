library_sources = []

# Some systems ship these without a pkg-config file, and some have LAPACKE inside OpenBLAS.
openblas = dependency('openblas', include_type: 'system', required: false)
if not openblas.found()
  openblas = cc.find_library('openblas', has_headers: 'cblas.h')
endif
lapacke = dependency('lapacke', include_type: 'system', required: false)
if not lapacke.found() and not cc.has_function('LAPACKE_dgees_work', dependencies: openblas)
  lapacke = cc.find_library('lapacke', has_headers: 'lapacke.h')
endif

library_dependencies = [
  openblas,
  lapacke,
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
