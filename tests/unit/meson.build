# Each test_*.c is a program of its own. After adding one, run `meson setup --reconfigure`.
foreach file : run_command('sh', '-c', 'cd "$0" && ls test_*.c', meson.current_source_dir(),
    check: true).stdout().split()
  name = file.split('.')[0]
  if name.startswith('test_relay') and not build_relay
    continue
  endif
  test(name, executable(name, file, dependencies: [libraries, cmocka],
    c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root())))
endforeach
