base_needs = [
  dependency('libcjson', include_type: 'system'),
  dependency('libcrypto', include_type: 'system'),
  dependency('libcurl', version: '>= 7.68', include_type: 'system'),
  dependency('libsodium', include_type: 'system'),
  dependency('libutf8proc', include_type: 'system'),
  dependency('threads'),
  cc.find_library('m', required: false),
]

platform = []
foreach name, present : {
  'HAVE_DYLD': cc.has_header('mach-o/dyld.h'),
  'HAVE_LANDLOCK': cc.has_header('linux/landlock.h'),
  'HAVE_MALLOPT': cc.has_header_symbol('malloc.h', 'M_TRIM_THRESHOLD'),
  'HAVE_PRCTL': cc.has_header_symbol('sys/prctl.h', 'PR_SET_DUMPABLE'),
  'HAVE_PT_DENY_ATTACH': host_machine.system() == 'darwin',
}
  platform += present ? ['-D' + name] : []
endforeach

base_files = files(
  'buf.c', 'crypto.c', 'error.c', 'mem.c', 'options.c', 'print.c', 'span.c',
)
foreach folder : ['json', 'net', 'os', 'settings', 'text']
  subdir(folder)
endforeach

headers = include_directories('../../include')
base = declare_dependency(
  link_with: static_library('base', base_files,
    c_args: platform, include_directories: headers, dependencies: base_needs),
  include_directories: headers,
  dependencies: base_needs,
)
libraries += base
