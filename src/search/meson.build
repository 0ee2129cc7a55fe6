library_sources += files(
  'archive.c',
  'best_first.c',
  'branch_and_bound.c',
  'greedy_path.c',
  'local_blocks.c',
  'local_search.c',
  'search_goal.c',
  'search_task.c',
  'thinning.c',
  'visited.c',
)
