program_sources += files('design_csv.c', 'figure_csv.c', 'figure_svg.c', 'gain_svg.c', 'markup.c', 'topology_svg.c')
