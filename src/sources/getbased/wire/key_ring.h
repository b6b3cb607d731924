/* The stored tokens and keys: one pair for each profile, the default one first. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_KEY_RING_H
#define GETBASED_SOURCES_GETBASED_WIRE_KEY_RING_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/net/http.h"
#include "getbased/mcp/source.h"
#include "getbased/protocol/envelope.h"

/* Which profile each key opens, as "keyid:profile,…". It saves a search on the relay. */
#define SETTING_KEY_PROFILES "GETBASED_KEY_PROFILES"
#define DEFAULT_GATEWAY "https://sync.getbased.health"

/* The suffix of the settings' names, for each pair after the first. */
#define KEY_RING_SUFFIXES(each) \
	each("_2"), each("_3"), each("_4"), each("_5"), each("_6"), each("_7"), each("_8"), \
	    each("_9")
#define KEY_RING_MAX 9

/* The settings that hold one pair, for messages. */
struct credential_names {
	const char *token, *key;
	struct http_service gateway;
};

/* A pair: a token, and the only key and gateway that it is used with. They are not checked. */
struct profile_credentials {
	const struct credential_names *names;
	struct credentials given;
	const char
	    *setup_fault; /* why the setup command in the token's place is unusable, or NULL */
	char key_id[KEY_ID_CHARS + 1];    /* empty unless the key is valid */
	char profile[PROFILE_ID_MAX + 1]; /* the id that the key opens, or empty if unknown */
};

struct key_ring {
	struct profile_credentials items[KEY_RING_MAX];
	size_t count;    /* at least 1: with nothing stored, one empty pair */
	bool no_default; /* the default was forgotten, and no other replaces it */
	bool relay_has_other_profiles;
};

/* A pair that is faulty is loaded too, and fails only when it is used. */
void key_ring_load(struct key_ring *ring, struct call *call);

/* Adds the changes to the env file that store the ring, which may be empty. */
void key_ring_store(
    struct strings *changes, const struct key_ring *ring, const struct settings *now);

/* Returns the pair that is known to be this profile's, or NULL. */
const struct profile_credentials *key_ring_find(const struct key_ring *ring, const char *profile);

/* Remembers which profile a key opens, so that this thread's later calls need not search. */
void key_ring_remember(const char key_id[static KEY_ID_CHARS + 1], const char *profile);

/* Reads the key, which the caller wipes. */
int credentials_load_key(
    struct context_key *key, const struct profile_credentials *pair, struct call *call);

/* Sets key_id, or fails as credentials_load_key does. */
int credentials_check_key(struct profile_credentials *pair, struct call *call);

#endif
