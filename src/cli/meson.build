cli_sources = files(
  'call.c', 'commands.c', 'main.c', 'serve.c', 'shell.c', 'sources.c', 'tools.c',
)
cli_dependencies = sources
