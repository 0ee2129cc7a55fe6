program_sources = []
program_dependencies = [sparselq_dep]

subdir('explorer')
subdir('cli')
