run_option = get_option('run').require(not windows,
  error_message: 'getbased-run needs POSIX sockets and signals')
run_needs = dependency('libmicrohttpd', version: '>= 0.9.71', required: run_option,
  include_type: 'system')
build_run = run_needs.found()

# With the table of sources, which says where secrets are kept and which variables are secret.
run_sources = files('child.c', 'forward.c', 'gate.c', 'grants.c', 'main.c', 'server.c',
  '../cli/sources.c')
run_dependencies = [cli_dependencies, run_needs]
