subdir('base')
subdir('mcp')
