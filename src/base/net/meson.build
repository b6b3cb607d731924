base_files += files(
  'http.c', 'http_failure.c', 'http_route.c', 'library.c', 'url.c',
)
