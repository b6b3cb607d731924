base_files += files(
  'envfile.c', 'environment.c', 'name_filter.c', 'settings.c', 'variables.c',
)
