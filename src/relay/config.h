/* The server's settings, all from the environment. */
#ifndef GETBASED_RELAY_CONFIG_H
#define GETBASED_RELAY_CONFIG_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/settings/settings.h"

/* Its strings are borrowed from the settings, and NULL where unset. */
struct config {
	const struct settings *settings;
	bool personal; /* admits pasted tokens, and checks no signatures */
	struct buf data_folder;
	const char *bind;
	long port;
	long max_connections;
	long request_seconds;
	long requests_per_minute; /* 0 for no limit */
	const char *client_header;
	long max_profiles;
	long max_tokens;
	long max_profile_bytes;
	long quota_bytes;
	size_t max_body;         /* the largest request body that is read */
	struct buf verifier_url; /* empty if the relay checks signatures itself */
	const char *verifier_socket;
	const char *verifier_token;
};

int config_load(struct config *config, const struct settings *settings, struct error *err);

/*
 * For the personal relay, which takes only the port and the limits from the settings. The folder
 * may be NULL for the usual one.
 */
int config_load_personal(
    struct config *config, const struct settings *settings, const char *folder, struct error *err);

/* Adds the URL of a server at an IPv4 or IPv6 address. */
void config_add_url(struct buf *out, const char *address, long port);

/* The address for a client on this machine: the loopback one if the server listens on all. */
const char *config_local_address(const struct config *config);

#endif
