getbased_files += files(
  'changes.c', 'chart.c', 'context.c', 'display.c', 'lab_answer.c', 'marker_write.c', 'markers.c',
  'overview.c', 'profiles.c', 'prompts.c', 'propose.c', 'reading.c', 'search.c', 'series.c',
  'timeline.c', 'tools.c', 'verify.c',
)
