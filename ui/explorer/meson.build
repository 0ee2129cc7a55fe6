program_sources += files(
  'explorer.c',
  'footer.c',
  'header.c',
  'keys.c',
  'layout.c',
  'lesson_view.c',
  'pictures.c',
  'screen.c',
  'signals.c',
  'status.c',
)
