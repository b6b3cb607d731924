sources = []
subdir('getbased')
subdir('lens')
subdir('services')
subdir('ursalock')
subdir('vault1984')
subdir('agentkeys')
libraries += sources
