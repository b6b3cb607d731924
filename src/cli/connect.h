/* What connect, disconnect and mcp-config share. */
#ifndef GETBASED_CLI_CONNECT_H
#define GETBASED_CLI_CONNECT_H

#include <stdbool.h>

#include "getbased/base/options.h"
#include "getbased/connect/client.h"
#include "getbased/connect/registration.h"
#include "getbased/mcp/source.h"

/* The options that become variables in one client's entry. */
/* clang-format off */
#define ENTRY_OPTIONS \
	{"profile", "ID", "The profile that this client reads unless it names one"}, \
	{"deny-sections", "LIST", "Withhold these sections, such as genetics,loveLife"}, \
	{"allow-sections", "LIST", "Share these sections and no others"}, \
	{"allow-profiles", "LIST", "Share these profiles and no others"}, \
	{"deny-tools", "LIST", "Turn these tools off"}, \
	{"read-only", NULL, "Turn off every tool that writes"}, \
	{"no-read-only", NULL, "Undo --read-only"}, \
	{"calls-per-minute", "N", "Refuse calls beyond this many"}
/* clang-format on */

/* One run of a command. It starts zeroed but for the first member, and connection_free ends it. */
struct connection {
	const struct invocation *invocation;
	const struct client *client;
	const struct source *source;
	struct client_files files;
	struct buf command;
	struct assignments options;  /* changes to the entry, from ENTRY_OPTIONS */
	struct assignments stored;   /* the env file as it will be */
	struct assignments to_store; /* the changes that make it so */
	bool replaces_secret;        /* one of those changes overwrites a stored token or key */
	struct error error;
};

/* connection.c. Gives an exit code, and has printed the reason for a bad one. */
int connection_name_client(struct connection *c, const char *name);

/* The entry that the client has now, or an empty one. */
const struct entry *connection_old_entry(const struct connection *c);

/* Says what happened to a file, or in a dry run what would. */
void connection_report_file(const struct registration *registration);

/* Makes the changes in to_store, and says so. */
int connection_change_env_file(struct connection *c);

void connection_free(struct connection *c);

/* connect_entry.c. These two give an exit code, and have printed the reason for a bad one. */
int connection_read_options(struct connection *c);
int connection_print_snippet(struct connection *c, const struct entry *old);

/* Fails if the entry could not be written into any file. */
int connection_check_entry(struct connection *c);

/* Ends an error that names one of the entry's variables with the option that changes it. */
void connection_name_options(struct connection *c);

/* Adds the changes that an entry needs; old is the one that is there, or an empty one. */
void connection_entry_changes(
    struct assignments *changes, const struct connection *c, const struct entry *old);

/* connect_credentials.c. Whether connect keeps a setting in the env file rather than the entry. */
bool is_credential(const struct source_setting *setting);

/* Takes the source that --source names, or else the main one. Gives an exit code. */
int connection_name_source(struct connection *c);

/* Reads a setup code (for NULL or "-", from stdin) into to_store, and adds its client's name. */
int credentials_from_setup(struct connection *c, char *option, struct buf *client);

/* Reads the source's settings from the terminal or stdin into to_store. */
int credentials_from_user(struct connection *c);

/* Completes to_store from an older entry, the environment or the user. */
int credentials_complete(struct connection *c);

/* connect_verify.c. Tries the source on the settings that the client will have, and says so. */
int connection_verify(struct connection *c);

/* Starts the command that the client now has. */
int connection_try_entry(struct connection *c);

/* connect_warnings.c. Prints all but the failures, which end in an error of their own. */
void print_findings(const struct findings *findings);

/* Warns of what would keep the client from working as the user expects. */
void connection_warn(const struct connection *c);

/* Warns of files that name our variables outside our entry, as a second entry would. */
void connection_warn_of_strays(const struct connection *c);

#endif
