getbased_files += files(
  'caveats.c', 'changes.c', 'chart.c', 'chart_page.c', 'context.c', 'display.c', 'lab_answer.c',
  'limit_names.c', 'marker_write.c', 'markers.c', 'overview.c', 'profile_data.c', 'profiles.c',
  'prompts.c', 'propose.c', 'search.c', 'series.c', 'timeline.c', 'tools.c', 'value_write.c',
  'verify.c',
)
getbased_files += custom_target('chart_page.inc', output: 'chart_page.inc', capture: true,
  input: ['page/chart.html', 'page/chart.css', 'page/draw.js', 'page/host.js'],
  command: ['sh', files('page/embed.sh'), '@INPUT0@'])
