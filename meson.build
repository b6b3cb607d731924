project('getbased-mcp', 'c',
  version: '0.1.0',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release', 'b_pie=true'],
)

cc = meson.get_compiler('c')
windows = host_machine.system() == 'windows'

warnings = [
  '-Wcast-qual', '-Wconversion', '-Wformat=2', '-Wimplicit-fallthrough', '-Wmissing-prototypes',
  '-Wpointer-arith', '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings',
]
hardening = [
  '-fstack-protector-strong', '-fcf-protection=full', '-mbranch-protection=standard',
  '-ftrivial-auto-var-init=zero', '-fno-strict-overflow',
]
if windows
  # Windows 10, and a printf that knows C99. Every large frame is probed there already.
  system_arguments = ['-D_WIN32_WINNT=0x0A00', '-D__USE_MINGW_ANSI_STDIO=1']
  warnings += '-Wno-float-conversion' # mingw's isfinite and signbit set it off
else
  system_arguments = ['-D_XOPEN_SOURCE=700', '-D_DEFAULT_SOURCE', '-D_DARWIN_C_SOURCE']
  hardening += '-fstack-clash-protection'
endif
if get_option('optimization') not in ['0', 'plain'] and get_option('b_sanitize') == 'none'
  add_project_arguments('-U_FORTIFY_SOURCE', '-D_FORTIFY_SOURCE=3', language: 'c')
endif
add_project_arguments(
  cc.get_supported_arguments(warnings + hardening),
  system_arguments,
  '-DGETBASED_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)
add_project_link_arguments(
  cc.get_supported_link_arguments('-Wl,-z,relro', '-Wl,-z,now', '-Wl,-z,noexecstack'),
  language: 'c',
)

# Each folder adds its library here, and the unit tests link them all.
libraries = []
program_resources = []
subdir('src')
subdir('src/relay')
subdir('src/run')
subdir('tests')
subdir('tests/bench')

# Programs are declared here so that they land at the top of the build folder.
getbased_mcp = executable('getbased-mcp', cli_sources, program_resources,
  link_args: meson.get_external_property('allocator', []), # a release's, for getbased-mcp alone
  dependencies: cli_dependencies, install: true)
if build_relay
  executable('getbased-relay', relay_main, program_resources, dependencies: relay, install: true)
endif
if build_relay and windows
  executable('getbased-relayw', login_launcher, program_resources, include_directories: headers,
    c_args: '-DPROGRAM="getbased-relay"', win_subsystem: 'windows', install: true)
endif
if build_run
  executable('getbased-run', run_sources, dependencies: run_dependencies, install: true)
endif

subdir('install')
