cli_sources = files(
  'activity.c', 'call.c', 'commands.c', 'completions.c', 'connect.c',
  'connect_flags.c', 'disconnect.c', 'doctor.c', 'files.c', 'install.c', 'main.c', 'mcp_config.c',
  'output.c', 'sections.c', 'serve.c', 'sources.c', 'tools.c',
)
cli_dependencies = [sources, connect, doctor]
