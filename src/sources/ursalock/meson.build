sources += declare_dependency(
  link_with: static_library('ursalock',
    'client.c', 'document.c', 'exchange.c', 'query.c', 'sample.c', 'source.c',
    'tool_document.c', 'tool_list.c', 'walk.c',
    dependencies: mcp),
  dependencies: mcp,
)
