fs = import('fs')

program_sources = files('main.c')
program_dependencies = [sparselq_dep]

foreach folder : ['text', 'compare', 'draw', 'panels', 'lesson', 'explorer', 'dialogs', 'reproduce', 'cli']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach

sparselq = executable(
  'sparselq',
  program_sources,
  c_args: strict_warnings,
  dependencies: program_dependencies,
  # Until the whole library exists, a missing function fails when it is called.
  link_args: ['-Wl,--unresolved-symbols=ignore-all', '-Wl,-z,lazy', '-Wl,--export-dynamic'],
  override_options: ['b_lundef=false'],
  install: true,
)
