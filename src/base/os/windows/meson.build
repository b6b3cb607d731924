base_files += files(
  'acl.c', 'child.c', 'file.c', 'lock.c', 'login.c', 'process.c', 'prompt.c', 'roots.c', 'stop.c',
  'stream.c', 'system.c', 'win32.c',
)
login_launcher = files('launcher.c')
base_needs += declare_dependency(
  link_args: ['-ladvapi32', '-lcrypt32', '-lntdll', '-luserenv', '-lws2_32'])

# The manifest goes into each program itself: the linker would leave it out of a library.
program_resources = import('windows').compile_resources('program.rc',
  depend_files: 'program.manifest', include_directories: include_directories('.'))
