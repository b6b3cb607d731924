base_files += files(
  'child.c', 'file.c', 'lines.c', 'own_path.c', 'platform.c', 'process.c', 'prompt.c', 'snapshot.c',
)
