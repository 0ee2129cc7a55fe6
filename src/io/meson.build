subdir('write')
subdir('mat')
