data = get_option('datadir')

install_man('man/getbased-mcp.1')
install_data('completions/getbased-mcp.bash', rename: 'getbased-mcp',
  install_dir: data / 'bash-completion/completions')
install_data('completions/getbased-mcp.zsh', rename: '_getbased-mcp',
  install_dir: data / 'zsh/site-functions')
install_data('completions/getbased-mcp.fish', install_dir: data / 'fish/vendor_completions.d')

if build_run
  install_man('man/getbased-run.1')
endif

if build_relay
  install_man('man/getbased-relay.1')
endif

if build_relay and host_machine.system() == 'linux'
  # The unit is written for /usr/local; the installed one starts the relay where it really is.
  unit = import('fs').read('getbased-relay.service').replace('/usr/local/bin/getbased-relay',
    '"@0@"'.format(get_option('prefix') / get_option('bindir') / 'getbased-relay'))
  configure_file(output: 'getbased-relay.service', command: ['printf', '%s', unit], capture: true,
    install_dir: 'lib/systemd/system')
endif
