base_files += files(
  'address.c', 'child.c', 'file.c', 'lines.c', 'path.c', 'process.c', 'prompt.c',
  'sandbox.c', 'snapshot.c',
)
subdir(windows ? 'windows' : 'posix')
