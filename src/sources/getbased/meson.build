# Apart, because the relay needs it and nothing else from here.
envelope = declare_dependency(
  link_with: static_library('envelope', 'envelope.c', dependencies: base),
  dependencies: base,
)

sources += declare_dependency(
  link_with: static_library('getbased',
    'context.c', 'name_set.c', 'profiles.c', 'reading.c', 'relay_client.c', 'scope.c',
    'scope_mentions.c', 'sections.c', 'source.c', 'tags.c', 'tool_context.c', 'tool_profiles.c',
    'verify.c',
    dependencies: [envelope, mcp]),
  dependencies: [envelope, mcp],
)
