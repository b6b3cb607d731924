getbased_files += files(
  'context.c', 'decimal.c', 'events.c', 'header.c', 'marker.c', 'marker_aged.c', 'marker_dated.c',
  'name_set.c', 'notes.c', 'record.c', 'samples.c', 'series.c', 'tags.c', 'therapies.c', 'when.c',
  'scope/cleaners.c', 'scope/repeats.c', 'scope/scope.c', 'scope/withheld.c',
)
