getbased_files += files(
  'changes.c', 'context.c', 'markers.c', 'overview.c', 'profiles.c', 'prompts.c', 'propose.c',
  'search.c', 'series.c', 'timeline.c', 'tools.c',
)
subdir('answer')
subdir('chart')
