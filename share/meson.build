foreach folder : ['schemas', 'lessons']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
subdir('manual')

install_subdir('doc', install_dir: get_option('datadir') / 'doc' / 'sparselq', strip_directory: true)
