sources = []
subdir('getbased')
subdir('lens')
subdir('ursalock')
subdir('vault1984')
libraries += sources
