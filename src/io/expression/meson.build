library_sources += files(
  'evaluator.c',
  'functions.c',
  'indexing.c',
  'operators.c',
  'parser.c',
  'script.c',
  'statements.c',
  'systems.c',
  'variables.c',
)
