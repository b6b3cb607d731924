vault1984 = declare_dependency(
  link_with: static_library('vault1984', 'credential.c', 'entries.c', 'fields.c', 'source.c',
    'totp.c', dependencies: mcp),
  dependencies: mcp,
)
sources += vault1984
