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
    'config.c',
    'data/db.c', 'data/keyring.c', 'data/owners.c', 'data/store.c',
    'http/admission.c', 'http/api.c', 'http/held.c',
    'http/rate_limit.c', 'http/route.c', 'http/route_proposals.c',
    'http/route_read.c', 'http/route_write.c', 'http/server.c', 'http/shape.c', 'http/verifier.c',
    'owner/secrets.c', 'owner/self_test.c', 'owner/writer.c',
    dependencies: [protocol, relay_needs]),
  dependencies: [protocol, relay_needs],
)
libraries += relay

relay_main = files('cli/job.c', 'cli/main.c', 'cli/owner.c', 'cli/personal.c', 'cli/push.c',
  'cli/revoke.c', 'cli/serve.c', 'cli/setup.c', 'cli/verify.c')
