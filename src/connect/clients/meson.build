connect_files += files(
  'client.c', 'entry.c', 'entry_edit.c', 'files.c', 'places.c', 'problems.c', 'registration.c',
  'scripts.c',
)
