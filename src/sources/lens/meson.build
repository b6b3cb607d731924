sources += declare_dependency(
  link_with: static_library('lens', 'answers.c', 'client.c', 'source.c', dependencies: mcp),
  dependencies: mcp,
)
