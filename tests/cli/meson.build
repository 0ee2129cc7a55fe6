if not python.found()
  subdir_done()
endif

if fs.exists('io/meson.build')
  subdir('io')
endif
