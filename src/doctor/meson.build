doctor = declare_dependency(
  link_with: static_library('doctor', 'clients.c', 'doctor.c', 'settings.c', 'system.c',
    dependencies: connect),
  dependencies: connect,
)
libraries += doctor
