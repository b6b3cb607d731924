connect_files += files(
  'backup.c', 'client.c', 'entry.c', 'entry_edit.c', 'files.c', 'obstacles.c', 'places.c',
  'registration.c', 'scripts.c',
)
