connect_files += files(
  'brace_edit.c', 'document.c', 'json_read.c', 'node.c', 'position.c', 'scanner.c', 'splice.c',
  'toml_edit.c', 'toml_read.c', 'yaml_edit.c', 'yaml_read.c',
)
