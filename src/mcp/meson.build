mcp = declare_dependency(
  link_with: static_library('mcp',
    'activity.c', 'activity_summary.c', 'answer.c', 'arguments.c', 'call.c', 'findings.c', 'page.c', 'policy.c',
    'run.c', 'secrets.c', 'source.c',
    'pages/frame.c', 'pages/lists.c', 'pages/pager.c', 'pages/summary.c', 'pages/text.c',
    'rpc/common_fields.c', 'rpc/completion.c',
    'rpc/methods.c', 'rpc/output.c', 'rpc/prompts.c', 'rpc/request.c',
    'rpc/resources.c', 'rpc/revision.c',
    'rpc/server.c', 'rpc/suggestion.c', 'rpc/tools.c', 'rpc/workers.c',
    dependencies: base),
  dependencies: base,
)
libraries += mcp
