protocol = declare_dependency(
  link_with: static_library('protocol', 'envelope.c', 'personal.c', 'setup.c', 'signature.c',
    dependencies: base),
  dependencies: base,
)
libraries += protocol
