tmux = find_program('tmux', required: false)
if not python.found() or not tmux.found()
  subdir_done()
endif

foreach name : ['main_job', 'panels', 'topology', 'gain', 'pictures', 'runs', 'consistency', 'objective', 'curve', 'settings', 'loops', 'files', 'manners', 'random']
  test(
    'screen-' + name.replace('_', '-'),
    python,
    args: [tap_runner, files('test_@0@.py'.format(name))],
    protocol: 'tap',
    env: test_environment,
    depends: sparselq,
    suite: name in ['panels', 'curve', 'files', 'random'] ? ['screen', 'threaded'] : 'screen',
    timeout: 1200,
  )
endforeach
