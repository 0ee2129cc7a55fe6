# Each folder uses only those above it.
subdir('text')
subdir('yaml')
subdir('matrix')
subdir('model')
subdir('write')
subdir('mat')
subdir('result')
