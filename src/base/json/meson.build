base_files += files(
  'read.c', 'scan.c', 'source.c', 'write.c',
)
