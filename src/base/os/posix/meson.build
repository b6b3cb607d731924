base_files += files(
  'child.c', 'file.c', 'lock.c', 'login.c', 'own_path.c', 'process.c', 'prompt.c', 'stop.c',
  'stream.c', 'system.c',
)
