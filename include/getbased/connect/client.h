/* The table of agent clients, compiled from clients/, and what their config files say of us. */
#ifndef GETBASED_CONNECT_CLIENT_H
#define GETBASED_CONNECT_CLIENT_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/connect/entry.h"

#define CLIENT_MAX_PLACES 10
#define CLIENT_MAX_FILES 3

enum place_role {
	PLACE_FILE,     /* gets our entry */
	PLACE_OPTIONAL, /* gets it if its folder exists */
	PLACE_TWIN,     /* merged with the first; gets it if it has it already, or alone exists */
	PLACE_OR,       /* stands in when the place before it does not apply */
};

/* docs/clients.md describes the fields, which are the keys of a data file. */
struct client {
	const char *name;
	const char *alias; /* this and the other optional ones are NULL if unset */
	const char *title;
	struct entry_form form;
	struct place {
		enum place_role role;
		const char *pattern;
	} places[CLIENT_MAX_PLACES];
	const char *profile_file;
	const char *lock_suffix;
	const char *read_only_variable;
	const char *page_bytes;
	const char *reload;
};

/* The clients in order of name, then NULL. */
const struct client *client_at(size_t index);
const struct client *client_find(const char *name);

/* Appends a sentence that lists them. */
void client_append_names(struct error *err);

struct client_file {
	struct buf path;
	enum place_role role;
	bool exists;
	bool chosen;          /* connect writes to it */
	struct error problem; /* why it could not be read; its kind is ERR_NONE if it could */
	struct entry entry;
};

struct client_files {
	struct client_file items[CLIENT_MAX_FILES];
	size_t count;
};

/*
 * Finds and reads each config file that the client may have here. One that is missing or broken
 * is no failure. Free them after a failure too.
 */
int client_files_read(struct client_files *files, const struct client *client, struct error *err);

/* The first that holds our entry, or NULL. */
const struct client_file *client_files_registered(const struct client_files *files);

void client_files_free(struct client_files *files);

/* Whether the file, as it is now, has this text anywhere outside our entry. */
bool client_file_mentions(
    const struct client_file *file, const struct client *client, struct span text);

#endif
