/* The notations in which config files are written. */
#ifndef GETBASED_CONNECT_FORMATS_FORMAT_H
#define GETBASED_CONNECT_FORMATS_FORMAT_H

#define CONFIG_MAX_BYTES ((size_t)64 << 20)

enum config_format {
	CONFIG_JSON,
	CONFIG_JSON_WITH_COMMENTS,
	CONFIG_JSONC, /* comments, and a comma after the last item */
	CONFIG_JSON5,
	CONFIG_TOML,
	CONFIG_YAML,
};

#endif
