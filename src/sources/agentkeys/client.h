/*
 * One call's requests to the broker and the memory worker. Nothing outlives the call.
 * A cap is a short-lived capability that the broker signs and the worker accepts.
 */
#ifndef GETBASED_SOURCES_AGENTKEYS_CLIENT_H
#define GETBASED_SOURCES_AGENTKEYS_CLIENT_H

#include "device.h"
#include "source.h"

#define NAMESPACE_MAX_BYTES 57
#define ID_SIZE PREFIXED_HEX(HASH_BYTES)
#define ADVICE_PAIR "The user can run `getbased-mcp pair` to pair this device."

enum agentkeys_route {
	ROUTE_PAIR,
	ROUTE_POLL,
	ROUTE_RESOLVE,
	ROUTE_READ_CAP,
	ROUTE_APPEND_CAP,
	ROUTE_READ,
	ROUTE_APPEND,
};

/* Set call and zero the rest. A failure is in call->error. */
struct agentkeys {
	struct call *call;
	struct buf broker_url, worker_url;
	struct agentkeys_device device;
	char namespace[NAMESPACE_MAX_BYTES + 1];

	struct buf session;
	char owner[ID_SIZE], actor[ID_SIZE];

	struct buf request;      /* a JSON object that is still open */
	struct http_reply reply; /* the last */
	cJSON *json;             /* of that reply */
};

/* Wipes the device's key. */
void agentkeys_close(struct agentkeys *agent);

/* Runs a job on a fresh agent, and closes it. */
int agentkeys_run(struct call *call, int (*job)(struct agentkeys *agent));

/* Ends the request and sends it, once. An empty namespace gives ERR_NOT_FOUND. */
int agentkeys_post(struct agentkeys *agent, enum agentkeys_route which);

/* Fails for a faulty reply of the broker. The reason ends a sentence: "because it %s". */
int agentkeys_fail_broker(struct agentkeys *agent, const char *because);

/* Begins a request with the device's address and proof. */
void agentkeys_begin_proof(struct agentkeys *agent);

/* Whether the text is an id, which it then writes in the form that requests need. */
bool agentkeys_read_id(char id[static ID_SIZE], const char *text);
bool agentkeys_id_is(const cJSON *object, const char *key, const char *expected);

/* Gets a session and both ids, whoever the owner is. Needs the broker's URL and the device. */
int agentkeys_resolve(struct agentkeys *agent);

/* Loads the settings and the key, and gets a session of the owner whom the settings name. */
int agentkeys_sign_in(struct agentkeys *agent);

/*
 * Checks the namespace, signs in, gets a cap from that route and checks it too. Then it begins
 * the worker's request with the cap.
 */
int agentkeys_get_cap(struct agentkeys *agent, enum agentkeys_route route, const char *namespace);

/* Answers with the memory that the call's "namespace" names, or with nothing if it is empty. */
int agentkeys_read_memory(struct agentkeys *agent);

extern const struct tool agentkeys_memory_get;

#endif
