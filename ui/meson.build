program_sources = files('main.c')
program_dependencies = [sparselq_dep]

subdir('text')
subdir('compare')
subdir('draw')
subdir('panels')
subdir('lesson')
subdir('explorer')
subdir('dialogs')
subdir('reproduce')
subdir('cli')

sparselq = executable(
  'sparselq',
  program_sources,
  c_args: strict_warnings,
  dependencies: program_dependencies,
  install: true,
)
