# Apart, because the relay needs it and nothing else from here.
envelope = declare_dependency(
  link_with: static_library('envelope', 'envelope.c', dependencies: base),
  dependencies: base,
)

sources += declare_dependency(
  link_with: static_library('getbased',
    'change.c', 'context.c', 'decimal.c', 'display.c', 'marker.c', 'marker_aliases.c',
    'marker_notes.c', 'marker_selection.c', 'marker_write.c', 'name_set.c', 'pager.c', 'profiles.c',
    'prompts.c', 'proposal.c', 'query.c', 'ranking.c', 'reading.c', 'relay_client.c', 'scope.c',
    'scope_mentions.c', 'sections.c', 'series.c', 'source.c', 'tags.c', 'tool_changes.c',
    'tool_context.c', 'tool_markers.c', 'tool_profiles.c', 'tool_propose.c', 'tool_search.c',
    'tool_series.c', 'verify.c',
    dependencies: [envelope, mcp]),
  dependencies: [envelope, mcp],
)
