# After adding a file to clients/, run `meson setup --reconfigure`.
client_folder = meson.project_source_root() / 'clients'
client_data = []
foreach file : run_command('sh', '-c', 'cd "$0" && LC_ALL=C ls *.conf', client_folder,
    check: true).stdout().split()
  client_data += files(client_folder / file)
endforeach
client_rows = custom_target('clients.inc', input: client_data, output: 'clients.inc',
  command: ['sh', files('clients/embed-clients.sh'), '@INPUT@'], capture: true)

connect_files = files(
  'access.c', 'apply.c', 'catalog.c', 'connect.c', 'disconnect.c', 'env_file.c', 'input.c', 'job.c',
  'limit_values.c', 'plan_entry.c', 'plan_env.c', 'plan_limits.c', 'report.c', 'verify.c',
)
subdir('clients')
subdir('formats')

connect_needs = [mcp, protocol, dependency('yaml-0.1', include_type: 'system')]
connect = declare_dependency(
  link_with: static_library('connect', connect_files, client_rows, dependencies: connect_needs),
  dependencies: connect_needs,
)
libraries += connect
