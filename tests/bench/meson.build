executable('scrub', 'scrub.c', dependencies: sources, build_by_default: false)
