connect_files += files(
  'assignments.c', 'brace_edit.c', 'document.c', 'env_edit.c', 'json_read.c', 'node.c', 'patch.c',
  'position.c', 'scanner.c', 'splice.c', 'toml_edit.c', 'toml_read.c', 'yaml_edit.c', 'yaml_read.c',
)
