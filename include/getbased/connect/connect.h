/*
 * Connecting a client and disconnecting it. Nothing here prints, except to ask on a terminal.
 * connect works out a plan, verifies it with the relay, applies it to the files, and reports.
 */
#ifndef GETBASED_CONNECT_CONNECT_H
#define GETBASED_CONNECT_CONNECT_H

#include <stdbool.h>

#include "getbased/connect/clients.h"
#include "getbased/mcp/source.h"
#include "getbased/protocol/setup.h"

#define OPTION_PROFILE "profile"
#define OPTION_DENY_SECTIONS "deny-sections"
#define OPTION_ALLOW_SECTIONS "allow-sections"

/* What the user asked for. A pointer is NULL for what was not given. */
struct connect_request {
	const struct source *const *sources;
	const struct source *source; /* the main one, unless the user has named another */
	const struct client *client;
	const struct setup *setup;
	const char *profile;          /* as typed: the one to name or forget */
	const char *name;             /* for that profile, or for the setup's */
	struct strings options;       /* as typed: changes to the entry's variables */
	const char *withhold, *share; /* as typed: lists of sections */
	bool source_named, dry_run, no_verify, from_windows;
};

/* What happened. Start with a zeroed struct. */
struct connect_report {
	struct findings lines; /* in order; a plain sentence has NULL for its check */
	struct error error;    /* why a function failed; of kind ERR_NONE if the lines say so */
	bool wrong_usage;      /* the error is in the command line */
};

/* Whether a source has settings that connect could store. */
bool source_can_connect(const struct source *source);

/* Parses a setup code, which is then wiped. For NULL or "-" it reads one from stdin. */
int connect_read_setup(struct setup *setup, char *code, struct error *err);

/* Stores the credentials and registers the entry. With no client it only names a profile. */
int connect_client(const struct connect_request *request, struct connect_report *report);

/* Changes nothing. Adds the entry as a config of its own, and the files that it belongs in. */
int connect_describe(const struct connect_request *request, struct connect_report *report,
    struct buf *snippet, struct strings *files);

/* Removes our entry from each of the client's files. */
int disconnect_client(const struct connect_request *request, struct connect_report *report);

/* Removes the source's secrets, or those of the one profile. Needs no client. */
int disconnect_forget(const struct connect_request *request, struct connect_report *report);

/* Makes changes to the env file for a command that has obtained settings itself. */
int connect_store_settings(const struct strings *changes, struct error *err);

#endif
