project(
  'sparselq',
  'c',
  version: '0.1.0',
  meson_version: '>=1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'],
)

cc = meson.get_compiler('c')
add_project_arguments('-D_DEFAULT_SOURCE', '-D_XOPEN_SOURCE=700', language: 'c')

# For src/ and ui/; the tests are built without them.
strict_warnings = cc.get_supported_arguments(
  '-Wconversion',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-Wold-style-definition',
  '-Wcast-qual',
  '-Wwrite-strings',
  '-Wformat=2',
  '-Wvla',
)
# With these two, clang also warns of every NAN, which is a float, and of every row of a table that
# leaves its last fields zero.
if cc.get_id() == 'gcc'
  strict_warnings += '-Wdouble-promotion'
else
  add_project_arguments(cc.get_supported_arguments('-Wno-missing-field-initializers'), language: 'c')
endif

subdir('models')
subdir('src')
subdir('ui')
subdir('share')
subdir('tests')
