/* The stored tokens and keys: one pair for each profile, the default one first. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_KEY_RING_H
#define GETBASED_SOURCES_GETBASED_WIRE_KEY_RING_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/net/http.h"
#include "getbased/mcp/source.h"
#include "getbased/protocol/envelope.h"

/* "keyid:profile,…". It saves a search, and is believed only for the key that it names. */
#define SETTING_KEY_PROFILES "GETBASED_KEY_PROFILES"
#define DEFAULT_GATEWAY "https://sync.getbased.health"

/* What follows the settings' names, for each pair after the first. */
#define KEY_RING_SUFFIXES(each) \
	each("_2"), each("_3"), each("_4"), each("_5"), each("_6"), each("_7"), each("_8"), \
	    each("_9")
#define KEY_RING_MAX 9

struct access_names {
	const char *token, *key;
	struct http_service gateway;
};

/* A token, and the only key and gateway that it is used with. All are borrowed and unchecked. */
struct access {
	const struct access_names *names;
	struct credentials given;
	char key_id[KEY_ID_CHARS + 1];    /* empty unless the key is sound */
	char profile[PROFILE_ID_MAX + 1]; /* the key's own, or empty if that is not known */
};

struct key_ring {
	struct access items[KEY_RING_MAX];
	size_t count;    /* at least 1: with nothing stored, an empty pair that says so when used */
	bool no_default; /* the user forgot it, and nobody else takes its place */
	bool has_company; /* the relay is known to hold several profiles */
};

int key_ring_load(struct key_ring *ring, struct call *call);

/* Adds the lines of a credentials_change that store the ring, which may be empty. */
void key_ring_add_lines(struct buf *out, const struct key_ring *ring, const struct settings *now);

/* The pair that is known to be this profile's, or NULL. */
const struct access *key_ring_find(const struct key_ring *ring, const char *profile);

/* Spares this thread's later calls the search for a key's profile. */
void key_ring_remember(const char key_id[static KEY_ID_CHARS + 1], const char *profile);

/* Reads the key, which the caller wipes. */
int access_load_key(struct context_key *key, const struct access *access, struct call *call);

/* Sets key_id, or fails as access_load_key does. */
int access_check_key(struct access *access, struct call *call);

#endif
