relay_needs = [
  dependency('libmicrohttpd', version: '>= 0.9.71', required: get_option('relay'),
    include_type: 'system'),
  dependency('sqlite3', version: '>= 3.24', required: get_option('relay'), include_type: 'system'),
]
build_relay = relay_needs[0].found() and relay_needs[1].found()
if not build_relay
  subdir_done()
endif

relay = declare_dependency(
  link_with: static_library('relay',
    'api.c', 'clients.c', 'config.c', 'db.c', 'gate.c', 'keyring.c', 'listener.c', 'log.c',
    'owners.c', 'private_file.c', 'rate_limit.c', 'route.c', 'route_proposals.c', 'route_read.c',
    'route_write.c', 'secrets.c', 'server.c', 'shape.c', 'store.c', 'verifier.c',
    'writer.c',
    dependencies: [protocol, relay_needs]),
  dependencies: [protocol, relay_needs],
)
libraries += relay

relay_main = files('cli/job.c', 'cli/main.c', 'cli/owner.c', 'cli/push.c', 'cli/revoke.c',
  'cli/serve.c', 'cli/setup.c', 'cli/verify.c')
