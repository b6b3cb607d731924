base_needs = [
  dependency('libcjson', include_type: 'system'),
  dependency('libcrypto', include_type: 'system'),
  dependency('libcurl', version: '>= 7.68', include_type: 'system'),
  dependency('libsodium', include_type: 'system'),
  dependency('libutf8proc', include_type: 'system'),
  dependency('threads'),
  cc.find_library('m', required: false),
]

base_files = files(
  'buf.c', 'crypto.c', 'error.c', 'mem.c', 'options.c', 'print.c', 'span.c', 'strings.c',
)
foreach folder : ['json', 'net', 'os', 'settings', 'text']
  subdir(folder)
endforeach

headers = include_directories('../../include', '..')
base = declare_dependency(
  link_with: static_library('base', base_files,
    c_args: cc.has_header('linux/landlock.h') ? ['-DHAVE_LANDLOCK'] : [],
    include_directories: [headers, 'os'], dependencies: base_needs),
  include_directories: headers,
  dependencies: base_needs,
)
libraries += base
