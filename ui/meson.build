program_sources = files('main.c')
program_dependencies = [sparselq_dep]

# Each folder uses only those before it.
subdir('common')
subdir('text')
subdir('compare')
subdir('lesson')
subdir('reproduce')
subdir('network')
subdir('draw')
subdir('picture')
subdir('session')
subdir('report')
subdir('panels')
subdir('dialogs')
subdir('explorer')
subdir('cli')

sparselq = executable(
  'sparselq',
  program_sources,
  c_args: strict_warnings,
  dependencies: program_dependencies,
  install: true,
)
