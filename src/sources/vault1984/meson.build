sources += declare_dependency(
  link_with: static_library('vault1984', 'credential.c', 'entries.c', 'source.c',
    dependencies: mcp),
  dependencies: mcp,
)
