program_sources += files(
  'contest.c',
  'contest_view.c',
  'dialog.c',
  'help.c',
  'lessons.c',
  'partition.c',
  'picker.c',
  'plant_picture.c',
  'prompt.c',
  'question.c',
  'regroup.c',
  'settings.c',
)
