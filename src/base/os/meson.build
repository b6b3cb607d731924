base_files += files(
  'address.c', 'child.c', 'file.c', 'home.c', 'lines.c', 'own_path.c', 'path.c', 'private.c',
  'process.c', 'prompt.c', 'sandbox.c', 'snapshot.c', 'socket.c',
)
subdir(windows ? 'windows' : 'posix')
