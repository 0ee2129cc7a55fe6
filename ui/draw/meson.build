program_sources += files('canvas.c', 'figure.c', 'glyph.c', 'input.c', 'label.c', 'plot.c', 'terminal.c')

# Its flags would redefine _XOPEN_SOURCE.
ncurses = dependency('ncursesw', version: '>=6.1')
program_dependencies += ncurses.partial_dependency(link_args: true, links: true, includes: true)
