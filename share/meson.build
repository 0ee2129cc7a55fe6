foreach folder : ['schemas', 'lessons']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
