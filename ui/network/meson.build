program_sources += files('agents.c', 'coupling.c', 'lattice.c', 'network.c', 'placement.c')
