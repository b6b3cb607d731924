base_files += files(
  'envfile.c', 'environment.c', 'guarded.c', 'name_filter.c', 'settings.c', 'values.c',
)
