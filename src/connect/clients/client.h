/* The table of agent clients, compiled from clients/. docs/clients.md describes each field. */
#ifndef GETBASED_CONNECT_CLIENTS_CLIENT_H
#define GETBASED_CONNECT_CLIENTS_CLIENT_H

#include <stdbool.h>
#include <stddef.h>

#include "entry.h"
#include "getbased/base/error.h"

#define CLIENT_MAX_PLACES 16
#define CLIENT_MAX_BLOCKERS 4

enum place_role {
	PLACE_FILE,     /* gets our entry */
	PLACE_OPTIONAL, /* gets it if its folder exists */
	PLACE_TWIN,     /* merged with the first; gets it if it has it already, or alone exists */
	PLACE_LAYER,    /* merged with the first; gets it if it has it already */
	PLACE_PROFILE,  /* read in place of another; without our entry it is only warned of */
	PLACE_SEPARATE, /* the same, of another agent: listed only while it lacks our entry */
	PLACE_FORMER,   /* never edited; listed if it names a setting of ours */
	PLACE_OR,       /* stands in when the place before it does not apply */
};

struct place {
	enum place_role role;
	const char *pattern;
};

/* A setting of the client's own that keeps it from starting our entry. */
struct blocker {
	const char *file, *keys;
	enum {
		BLOCKER_IS,
		BLOCKER_HAS = BLOCKER_IS,
		BLOCKER_LACKS
	} test;
	const char *value, *advice;
};

/* What a data file leaves out is NULL or false. */
struct client {
	const char *name, *alias, *title;
	struct entry_form form;
	const char *second_parent;
	struct place places[CLIENT_MAX_PLACES];
	struct blocker blockers[CLIENT_MAX_BLOCKERS];
	const char *profile_file;
	const char *lock_suffix;
	const char *running_link, *running_file;
	const char *read_only_variable;
	const char *outside_wsl;
	bool never_in_wsl;
	const char *page_bytes;
	const char *reload;
};

/* The clients in order of name, then NULL. */
const struct client *client_at(size_t index);

/* By its name, title or alias, however spaced or capitalised. Else NULL, and err lists them. */
const struct client *client_find(const char *name, struct error *err);

#endif
