/* The notations in which config files are written, and the limits on such a file. */
#ifndef GETBASED_CONNECT_CONFIG_FORMAT_H
#define GETBASED_CONNECT_CONFIG_FORMAT_H

#include <stddef.h>

#define CONFIG_MAX_BYTES ((size_t)64 << 20)

/* Of JSON only the part with our entry is held as a tree, but of TOML and YAML all. */
#define CONFIG_MAX_TREE_BYTES ((size_t)8 << 20)
#define CONFIG_MAX_VALUES 500000

enum config_format {
	CONFIG_JSON,
	CONFIG_JSON_WITH_COMMENTS,
	CONFIG_JSONC, /* comments, and a comma after the last item */
	CONFIG_JSON5,
	CONFIG_TOML,
	CONFIG_YAML,
};

#endif
