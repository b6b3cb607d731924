getbased_files += files(
  'changes.c', 'context.c', 'display.c', 'marker_write.c', 'markers.c', 'pager.c', 'profiles.c',
  'prompts.c', 'propose.c', 'reading.c', 'search.c', 'series.c', 'tools.c', 'verify.c',
)
