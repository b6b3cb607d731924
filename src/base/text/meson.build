base_files += files(
  'base64.c', 'date.c', 'encoding.c', 'fold.c', 'nearest.c', 'utf8.c',
)
