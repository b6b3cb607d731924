/* Reading from the relay. The relay is not trusted: what it says is checked here or never shown. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_RELAY_CLIENT_H
#define GETBASED_SOURCES_GETBASED_WIRE_RELAY_CLIENT_H

#include <stdbool.h>

#include "key_ring.h"

#define SETTING_PROPOSAL_GATEWAY "GETBASED_AGENT_PROPOSAL_GATEWAY"

/* Set call and ring, and zero the rest. */
struct relay_client {
	struct call *call; /* failures go to its error */
	const struct key_ring *ring;
	bool for_setup;           /* the client's limit on profiles does not apply */
	struct strings *seen_ids; /* or NULL; collects the profiles of all tokens, for errors */

	const struct profile_credentials *pair; /* in use */
	struct buf base;                        /* its gateway's checked URL */
	int64_t opened_ms;                      /* all requests share one time-out from then */
};

/* One reply of the relay. The pointers are into root. */
struct relay_reply {
	cJSON *root;
	const char *context;    /* NULL if the relay has no such profile */
	const cJSON *available; /* in that case its unchecked ids: an array, or an object's keys */
	const cJSON *names;     /* its unchecked list of {id, name}, or NULL */
	const char *profile_id; /* a valid id, which the relay claims */
	const char *updated_at; /* a valid time, which the relay claims, or NULL */
};

/* Switches to a pair, and checks its token and its gateway. */
int relay_client_use(struct relay_client *relay, const struct profile_credentials *pair);

/* A NULL id lets the relay choose. The earlier reply in fetched is freed. */
int relay_fetch(
    const struct relay_client *relay, const char *profile_id, struct relay_reply *fetched);
void relay_reply_free(struct relay_reply *fetched);

#endif
