library_sources += files('deliver.c', 'describe.c','explain.c','gamma.c','memory.c','methods.c','options.c','plan.c', 'plan_rounds.c', 'preview.c','rounds.c','run.c','snapshot.c','solver.c')
