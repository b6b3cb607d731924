getbased_files = files('source.c')
foreach folder : ['wire', 'record', 'query', 'tools', 'setup']
  subdir(folder)
endforeach

sources += declare_dependency(
  link_with: static_library('getbased', getbased_files, dependencies: [protocol, mcp]),
  dependencies: [protocol, mcp],
)
