getbased_files += files(
  'context.c', 'decimal.c', 'marker.c', 'marker_notes.c', 'name_set.c', 'scope.c',
  'scope_mentions.c', 'series.c', 'tags.c',
)
