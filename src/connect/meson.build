# After adding a file to clients/, run `meson setup --reconfigure`.
client_folder = meson.project_source_root() / 'clients'
client_data = []
foreach file : run_command('sh', '-c', 'cd "$0" && LC_ALL=C ls *.conf', client_folder,
    check: true).stdout().split()
  client_data += files(client_folder / file)
endforeach
client_rows = custom_target('clients.inc', input: client_data, output: 'clients.inc',
  command: ['sh', files('embed-clients.sh'), '@INPUT@'], capture: true)

connect_needs = [base, dependency('yaml-0.1', include_type: 'system')]
connect = declare_dependency(
  link_with: static_library('connect',
    'assignments.c', 'backup.c', 'brace_edit.c', 'client.c', 'document.c', 'entry.c', 'env_edit.c',
    'handshake.c', 'json_read.c', 'node.c', 'own_path.c', 'position.c', 'prompt.c',
    'registration.c', 'scanner.c', 'setup.c', 'snapshot.c', 'splice.c', 'toml_edit.c',
    'toml_read.c', 'yaml_edit.c', 'yaml_read.c',
    client_rows, dependencies: connect_needs),
  dependencies: connect_needs,
)
libraries += connect
