getbased_files += files(
  'change.c', 'history.c', 'marker_aliases.c', 'query.c', 'ranking.c', 'sections.c', 'selection.c',
  'topics.c', 'units.c',
)
