base_files += files(
  'bundle.c', 'envfile.c', 'environment.c', 'guarded.c', 'name_filter.c', 'settings.c',
  'values.c',
)
