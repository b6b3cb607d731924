run_option = get_option('run').require(not windows,
  error_message: 'getbased-run needs POSIX sockets and signals')
run_needs = dependency('libmicrohttpd', version: '>= 0.9.71', required: run_option,
  include_type: 'system')
build_run = run_needs.found()

run_sources = files('authorize.c', 'child.c', 'forward.c', 'grants.c', 'links.c', 'listener.c',
  'main.c', 'server.c')

# A library, so that the unit tests can link its list of secret variables.
run_setup = declare_dependency(
  link_with: static_library('run', 'sources.c', dependencies: [services, vault1984]),
  dependencies: [services, vault1984],
)
libraries += run_setup
run_dependencies = [run_setup, run_needs]
