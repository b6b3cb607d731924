/* Connecting a client and disconnecting it. Nothing here prints, but to ask on a terminal. */
#ifndef GETBASED_CONNECT_CONNECTION_H
#define GETBASED_CONNECT_CONNECTION_H

#include <stdbool.h>

#include "connect/clients/files.h"
#include "getbased/mcp/findings.h"
#include "getbased/mcp/source.h"
#include "getbased/protocol/setup.h"

/* One run of a command. connection_free ends it. */
struct connection {
	/* Set by the caller. */
	const struct source *const *sources;
	const struct source *source; /* the main one, unless the user has named another */
	const struct client *client;
	struct assignments options; /* the user's changes to the entry's variables */
	bool source_named, dry_run, no_verify, from_windows;

	/* What was done and found, in order; a plain sentence has NULL for its check. */
	struct findings report;
	struct error error; /* why a function gave -1; of kind ERR_NONE if the report has said it */

	struct setup setup;
	struct client_files files;
	struct buf command;
	struct assignments stored;   /* the env file as it will be */
	struct assignments to_store; /* the changes that make it so */
	struct buf stored_notes;     /* what the source says of those */
	bool replaces_secret;        /* one of them overwrites a stored token or key */
	bool beside_default;         /* the setup is for a profile that is not read by default */
};

/* Whether a source has settings that connect could store. */
bool source_can_connect(const struct source *source);

/* Fills c->setup from a setup code, which is then wiped; for NULL or "-", from stdin. */
int connection_read_setup(struct connection *c, char *code);

/* Settles the credentials and tries them, stores them, registers the entry and starts it. */
int connection_make(struct connection *c);

/* Adds the entry as a config of its own, and the files that it belongs in, one a line. */
int connection_describe(struct connection *c, struct buf *snippet, struct buf *files);

/* Takes our entry out of each of the client's files. */
int connection_remove(struct connection *c);

/* Removes the source's secrets, or unless that is NULL those of one profile. Needs no client. */
int connection_forget(struct connection *c, const char *profile);

void connection_free(struct connection *c);

#endif
