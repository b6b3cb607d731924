getbased_files += files(
  'caveats.c', 'changes.c', 'context.c', 'display.c', 'lab_answer.c',
  'limit_names.c', 'marker_write.c', 'markers.c', 'overview.c', 'profile_data.c', 'profiles.c',
  'prompts.c', 'propose.c', 'search.c', 'series.c', 'timeline.c', 'tools.c', 'value_write.c',
  'verify.c',
)
subdir('chart')
