getbased_files += files('csv.c', 'curves.c', 'subjects.c', 'summary.c', 'tool.c')
getbased_files += custom_target('chart_ui.inc', output: 'chart_ui.inc', capture: true,
  input: ['ui/page.html', 'ui/page.css', 'ui/chart.js', 'ui/data.js', 'ui/host.js', 'ui/plot.js',
    'ui/report.js', 'ui/therapies.js'],
  command: ['sh', files('ui/embed.sh'), '@INPUT0@'])
