getbased_files += files(
  'caveats.c', 'display.c', 'lab_answer.c', 'marker_write.c', 'profile_data.c', 'value_write.c',
)
