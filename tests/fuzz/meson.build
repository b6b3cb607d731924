# Each folder in seeds/ names a harness. Without libFuzzer, a harness only replays files.
fuzzing = '-fsanitize=fuzzer-no-link' in get_option('c_args')
fuzz_support = static_library('support', 'fuzz.c', 'round_trip.c', 'sources.c',
  '../../src/cli/sources.c', fuzzing ? [] : 'replay.c', dependencies: libraries)

foreach name : run_command('ls', meson.current_source_dir() / 'seeds', check: true).stdout().split()
  if name != 'relay_request' or build_relay
    executable('fuzz_' + name, 'fuzz_' + name + '.c', link_whole: fuzz_support,
      dependencies: libraries,
      link_args: ['-Wl,--wrap=http_send', fuzzing ? '-fsanitize=fuzzer' : [],
        name == 'json_rpc' ? '-Wl,--wrap=fd_write_all' : []])
  endif
endforeach
