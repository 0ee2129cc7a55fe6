program_sources += files(
  'comparison.c',
  'comparison_view.c',
  'dialog.c',
  'help.c',
  'lessons.c',
  'partition.c',
  'picker.c',
  'plant_picture.c',
  'prompt.c',
  'question.c',
  'save.c',
  'settings.c',
)
