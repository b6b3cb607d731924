sources = []
subdir('getbased')
subdir('lens')
libraries += sources
