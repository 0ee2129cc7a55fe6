# In the order in which they are taught.
lesson_files = []
foreach name : ['gamma', 'dr', 'bad-start', 'shrinkage', 'bound', 'polytope', 'tank',
                'margins', 'sampling', 'positions']
  lesson_files += files('../../share/lessons' / name + '.yaml')
endforeach

lesson_folder = get_option('prefix') / get_option('datadir') / 'sparselq' / 'lessons'
install_data(lesson_files, install_dir: lesson_folder)
program_dependencies += declare_dependency(
  compile_args: '-DLESSON_FOLDER="@0@"'.format(lesson_folder),
)

program_sources += files(
  'catalogue.c',
  'check.c',
  'claim.c',
  'document.c',
  'lesson.c',
  'step.c',
  'step_controller.c',
  'step_fields.c',
  'step_model.c',
  'step_result.c',
)
program_sources += custom_target(
  input: lesson_files,
  output: 'built_in_lessons.c',
  command: [find_program('embed.sh'), '@INPUT@'],
  capture: true,
)
