cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if cmocka.found()
  subdir('unit')
  # With the stand-in linked first, the linker takes none of the AgentKeys code that it replaces.
  executable('getbased-mcp-without-agentkeys', cli_sources, agentkeys_absent,
    dependencies: cli_dependencies)
  # These need a linker that has --wrap, and some need Linux itself.
  if host_machine.system() == 'linux'
    subdir('fuzz')
    subdir('proofs')
  endif
endif
