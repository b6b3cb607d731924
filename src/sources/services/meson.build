services = declare_dependency(
  link_with: static_library('services',
    'charset.c', 'escape.c', 'file.c', 'headers.c', 'rate.c', 'reply.c', 'request.c', 'scrub.c',
    'service.c', 'source.c', 'target.c', 'tools.c',
    dependencies: mcp),
  dependencies: mcp,
)
sources += services
