getbased_files += files(
  'context.c', 'decimal.c', 'header.c', 'marker.c', 'name_set.c', 'record.c', 'series.c', 'tags.c',
  'therapies.c', 'when.c', 'parse/collections.c', 'parse/diagnoses.c', 'parse/diary.c',
  'parse/grammar_absolute.c', 'parse/grammar_relative.c', 'parse/notes.c', 'parse/samples.c',
  'parse/trend.c', 'scope/cleaners.c', 'scope/repeats.c', 'scope/scope.c',
  'scope/computed.c', 'scope/plan.c', 'scope/redaction.c',
)
