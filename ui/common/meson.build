program_sources += files(
  'clock.c',
  'controller_request.c',
  'errors.c',
  'loss.c',
  'members.c',
  'requirement_request.c',
  'traits.c',
)
