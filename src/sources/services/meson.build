sources += declare_dependency(
  link_with: static_library('services', 'file.c', 'headers.c', 'rate.c', 'reply.c', 'request.c',
    'scrub.c', 'service.c', 'source.c', 'target.c', 'tools.c', dependencies: mcp),
  dependencies: mcp,
)
