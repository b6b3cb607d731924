/* Reading from the relay. It is not trusted: what it says is checked here or never shown. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_RELAY_CLIENT_H
#define GETBASED_SOURCES_GETBASED_WIRE_RELAY_CLIENT_H

#include <stdbool.h>

#include "key_ring.h"

#define SETTING_PROPOSAL_GATEWAY "GETBASED_AGENT_PROPOSAL_GATEWAY"

/* Set call and ring, and zero the rest. */
struct relay_client {
	struct call *call; /* failures go to its error */
	const struct key_ring *ring;
	bool for_setup; /* the client's limits on profiles do not hold */
	const struct access *access;
	struct buf base;
	int64_t opened_ms; /* all of its reads share one time-out */
};

/* One answer of the relay. The pointers are into root. */
struct fetched {
	cJSON *root;
	const char *context;    /* NULL if the relay has no such profile */
	const cJSON *available; /* then, its unchecked ids: an array, or an object's keys */
	const cJSON *names;     /* its unchecked list of {id, name}, or NULL */
	const char *profile_id; /* as it claims; valid */
	const char *updated_at; /* a valid time that nothing vouches for, or NULL */
};

/* Turns to a token, and checks it and its address. The caller closes it, after a failure too. */
int relay_client_use(struct relay_client *relay, const struct access *access);
void relay_client_close(struct relay_client *relay);

/* NULL asks for the relay's own choice. What fetched held before is freed. */
int relay_fetch(const struct relay_client *relay, const char *profile_id, struct fetched *fetched);
void fetched_free(struct fetched *fetched);

#endif
