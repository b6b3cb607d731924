subdir('base')
subdir('mcp')
subdir('sources')
subdir('cli')
