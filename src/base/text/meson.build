base_files += files(
  'base64.c', 'date.c', 'encoding.c', 'fold.c', 'utf8.c',
)
