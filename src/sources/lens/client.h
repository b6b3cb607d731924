/* Where Lens is, its key, and one exchange with it. The key file is read anew for each call. */
#ifndef GETBASED_SOURCES_LENS_CLIENT_H
#define GETBASED_SOURCES_LENS_CLIENT_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/json/read.h"
#include "getbased/mcp/call.h"

#define LENS_URL "LENS_URL"
#define LENS_PORT "LENS_PORT"
#define LENS_KEY_FILE "LENS_API_KEY_FILE"
#define LENS_DATA_DIR "LENS_DATA_DIR"

struct lens {
	struct call *call;
	struct buf base;
	struct buf key_path;
	struct buf key;
	bool lacks_route; /* the last exchange failed because this Lens is an older one */
};

/* Whether the user has shown any sign of running Lens: a key file, or one of its settings. */
bool lens_is_set_up(const struct settings *settings);

/* Reads the address and the key. Uses no network. */
int lens_open(struct lens *lens, struct call *call);

/* The request's URL is a path below Lens's address. Sets *root to the reply. */
int lens_exchange(struct lens *lens, struct http_request request, cJSON **root);

#endif
