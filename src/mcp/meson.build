mcp = declare_dependency(
  link_with: static_library('mcp',
    'activity.c', 'arguments.c', 'call.c', 'completion.c', 'findings.c', 'methods.c', 'output.c',
    'page.c', 'pager.c', 'policy.c', 'prompts.c', 'request.c', 'resources.c', 'revision.c', 'run.c', 'secrets.c', 'server.c',
    'source.c', 'tool.c', 'tools.c', 'workers.c',
    dependencies: base),
  dependencies: base,
)
libraries += mcp
