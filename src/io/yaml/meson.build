library_sources += files(
  'document.c',
  'feed.c',
  'key_rules.c',
  'paste.c',
  'tree.c',
  'values.c',
)
