program_sources += files(
  'loops.c',
  'page.c',
  'pole_plots.c',
  'response_plot.c',
  'sensitivity_plot.c',
  'tables.c',
  'trade_off_plot.c',
)
