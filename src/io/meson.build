# Each folder uses only those above it.
subdir('text')
subdir('expression')
subdir('yaml')
subdir('matrix')
subdir('model')
subdir('write')
subdir('mat')
subdir('result')
