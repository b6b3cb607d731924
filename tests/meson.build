cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if cmocka.found()
  subdir('unit')
  # These need a linker that has --wrap, and some need Linux itself.
  if host_machine.system() == 'linux'
    subdir('fuzz')
    subdir('proofs')
  endif
endif
