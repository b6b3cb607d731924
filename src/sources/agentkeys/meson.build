wanted = get_option('agentkeys')
secp256k1 = dependency('libsecp256k1', version: '>= 0.2.0', required: wanted,
  include_type: 'system')
keccak = dependency('libcrypto', version: '>= 3.2', required: false, include_type: 'system')
keccak_arguments = []
if not keccak.found()
  keccak = dependency('nettle', required: wanted, include_type: 'system')
  keccak_arguments = ['-DKECCAK_FROM_NETTLE']
endif

agentkeys_absent = files('absent.c')
agentkeys_files = agentkeys_absent
agentkeys_needs = [mcp]
if secp256k1.found() and keccak.found()
  agentkeys_files = ['client.c', 'device.c', 'exchange.c', 'hook.c', 'keccak.c', 'pair.c', 'tools.c']
  agentkeys_needs += [secp256k1, keccak]
endif

sources += declare_dependency(
  link_with: static_library('agentkeys', 'block.c', 'source.c', agentkeys_files,
    c_args: keccak_arguments, dependencies: agentkeys_needs),
  dependencies: agentkeys_needs,
)
