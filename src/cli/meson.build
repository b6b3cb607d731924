cli_sources = files(
  'activity.c', 'call.c', 'checkup_clients.c', 'checkup_settings.c', 'checkup_system.c',
  'client_settings.c', 'commands.c', 'connect.c', 'connect_credentials.c', 'connect_entry.c',
  'connect_verify.c', 'connect_warnings.c', 'connection.c', 'disconnect.c', 'doctor.c', 'main.c',
  'mcp_config.c', 'sections.c', 'serve.c', 'shell.c', 'sources.c', 'tools.c',
)
cli_dependencies = [sources, connect]
