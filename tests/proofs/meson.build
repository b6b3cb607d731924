executable('getbased-mcp-starved', cli_sources, 'support/starve.c', dependencies: cli_dependencies,
  link_args: ['-Wl,--wrap=malloc', '-Wl,--wrap=sodium_malloc'])
