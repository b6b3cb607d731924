/* The routes, and the helpers that they share. Each route always fills the reply. */
#ifndef GETBASED_RELAY_HTTP_ROUTE_H
#define GETBASED_RELAY_HTTP_ROUTE_H

#include "api.h"
#include "getbased/base/json/read.h"
#include "getbased/protocol/signature.h"

/* A request that has a route and a bearer token. */
struct route_call {
	const struct api *api;
	const struct api_request *request;
	struct api_reply *reply;
	char token_hash[HEX_HASH_SIZE];
	bool admitted;         /* false if a personal relay has not had the token pasted */
	struct span path_rest; /* what follows a route that ends in a slash */
	struct span query;
	cJSON *json; /* the body, for a route that takes one */
};

void route_read_context(struct route_call *call);
void route_write_context(struct route_call *call);
void route_revoke(struct route_call *call);
void route_propose(struct route_call *call);
void route_list_proposals(struct route_call *call);
void route_acknowledge(struct route_call *call);

/* Opens the reply's object, in place of anything written so far. api_handle closes it. */
struct buf *reply_begin(struct api_reply *reply, unsigned status);

/* The same with "ok": true, or with an "error". More members may follow. */
struct buf *reply_ok(struct api_reply *reply, unsigned status);
struct buf *reply_error(struct api_reply *reply, unsigned status, const char *code);

/* Refuses, and returns false, for `return route_refuse(...)` in a check. */
bool route_refuse(struct route_call *call, unsigned status, const char *code);

/* The same for a fault of the relay's own, whose cause goes to the log and not to the client. */
bool route_fault(
    struct route_call *call, unsigned status, const char *code, const struct error *cause);

/* Finds the owner of the call's token. Returns false if it has none, or is not admitted. */
bool route_find_owner(struct route_call *call, struct db *db, char owner[static OWNER_ID_SIZE]);

/* Ends a transaction. If that fails, the reply says so in place of what it said. */
void route_commit(struct route_call *call, struct db *db);

/* Refuses unless the owner may store that many more bytes. Sets the new total. */
bool route_within_quota(
    struct route_call *call, struct db *db, const char *owner, int64_t growth, int64_t *total);

/*
 * Whether a write's "context", or a proposal's whole body, has the form of an envelope and no
 * member besides: the relay has no key to look further, and stores nothing that could be plaintext
 * by mistake.
 */
bool shape_is_context(struct span context, char key_id[static KEY_ID_CHARS + 1]);
bool shape_is_proposal(const cJSON *body);

/*
 * Checks a signature through the configured verifier, or else against the keyring. Fails if there
 * is no verdict. An unknown owner is a verdict: not valid.
 */
int verifier_check(const struct config *config, const struct claim *claim,
    const char signature[static HEX_HASH_SIZE], bool *valid, struct error *err);

#endif
