getbased_files += files('limit_names.c', 'verify.c')
