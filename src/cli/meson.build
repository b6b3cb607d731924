cli_sources = files(
  'call.c', 'commands.c', 'connect.c', 'connect_credentials.c', 'connect_entry.c',
  'connect_verify.c', 'disconnect.c', 'main.c', 'mcp_config.c', 'serve.c', 'shell.c', 'sources.c',
  'tools.c',
)
cli_dependencies = [sources, connect]
