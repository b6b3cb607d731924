sources = []
subdir('getbased')
libraries += sources
