library_sources += files('deliver.c','explain.c','gamma.c','memory.c','methods.c','options.c','plan.c', 'preview.c','rounds.c','run.c','snapshot.c','solver.c')
