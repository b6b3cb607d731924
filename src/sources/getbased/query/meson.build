getbased_files += files(
  'aliases.c', 'change.c', 'events.c', 'history.c', 'match.c', 'metrics.c', 'miss.c', 'query.c',
  'ranking.c', 'search.c', 'sections.c', 'selection.c', 'therapy_choice.c', 'topics.c', 'units.c',
)
