# conda-forge's matio.pc asks for an hdf5.pc that is not there.
matio = dependency(get_option('matio').allowed() ? 'matio' : '', required: false, include_type: 'system')
if matio.found()
  matio_file = matio.get_variable('libdir') / 'libmatio.so'
else
  matio = cc.find_library('matio', has_headers: 'matio.h', required: get_option('matio'))
  matio_file = run_command(cc.cmd_array(), '-print-file-name=libmatio.so', check: true).stdout().strip()
endif
zlib = dependency('zlib', required: get_option('matio'), include_type: 'system')
if zlib.found()
  library_arguments += '-DHAVE_ZLIB'
  library_dependencies += zlib
endif
reads_mat_files = matio.found() and zlib.found()
if not reads_mat_files
  library_sources += files('absent.c')
  subdir_done()
endif

# libmatio is loaded when a MAT-file is opened, by the name that the linker would have recorded.
matio_headers = run_command('objdump', '-p', matio_file, check: true).stdout()
library_arguments += [
  '-DMATIO_SONAME="@0@"'.format(matio_headers.split('SONAME')[1].split()[0]),
  '-DMATIO_FOLDER="@0@"'.format(import('fs').parent(matio_file)),
]
if cc.has_function('_Fork', prefix: '#define _GNU_SOURCE\n#include <unistd.h>')
  library_arguments += '-DHAVE_BARE_FORK'
endif
library_dependencies += [
  matio.partial_dependency(compile_args: true, includes: true),
  cc.find_library('dl', required: false),
]
library_sources += files(
  'child.c',
  'choices.c',
  'container.c',
  'cost.c',
  'decoder.c',
  'import.c',
  'libmatio.c',
  'mat_file.c',
  'names.c',
  'parts.c',
  'plant.c',
  'roles.c',
  'selection.c',
  'ss_objects.c',
  'values.c',
)
