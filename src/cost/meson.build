subdir('bound')
