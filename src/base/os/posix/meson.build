base_files += files(
  'child.c', 'file.c', 'lock.c', 'own_path.c', 'process.c', 'prompt.c', 'stream.c', 'system.c',
)
