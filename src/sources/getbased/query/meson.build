getbased_files += files(
  'change.c', 'marker_aliases.c', 'marker_selection.c', 'query.c', 'ranking.c', 'sections.c',
)
