manual_files = []
if not meson.can_run_host_binaries()
  subdir_done()
endif

datadir = get_option('datadir')
generator_python = find_program('/usr/bin/python3', 'python3')

# Each template, with its installed name and folder.
foreach template, target : {
  'sparselq.1.in': ['sparselq.1', get_option('mandir') / 'man1'],
  'sparselq.bash.in': ['sparselq', datadir / 'bash-completion' / 'completions'],
  '_sparselq.in': ['_sparselq', datadir / 'zsh' / (get_option('prefix') == '/usr' ? 'vendor-completions' : 'site-functions')],
}
  manual_files += custom_target(
    'manual-' + target[0],
    input: template,
    output: target[0],
    command: [generator_python, files('generate.py'), sparselq, '@INPUT@', '@OUTPUT@'],
    install: true,
    install_dir: target[1],
  )
endforeach
