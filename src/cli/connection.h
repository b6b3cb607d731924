/* What the commands connect, disconnect and mcp-config share. */
#ifndef GETBASED_CLI_CONNECTION_H
#define GETBASED_CLI_CONNECTION_H

#include "getbased/base/options.h"
#include "getbased/connect/connection.h"

#define CLIENT_NAME_MAX_WORDS 3

/* The options that become variables in one client's entry. */
/* clang-format off */
#define ENTRY_OPTIONS \
	{"profile", "ID", "The profile that this client reads unless it names one"}, \
	{"deny-sections", "LIST", "Withhold these sections, such as genetics,loveLife"}, \
	{"allow-sections", "LIST", "Share these sections and no others"}, \
	{"allow-profiles", "LIST", "Share these profiles and no others"}, \
	{"deny-tools", "LIST", "Turn these tools off"}, \
	{"allow-services", "LIST", "Offer these services and no others"}, \
	{"hide-secrets", NULL, "Withhold vault1984's passwords and keys"}, \
	{"no-hide-secrets", NULL, "Undo --hide-secrets"}, \
	{"read-only", NULL, "Turn off every tool that writes"}, \
	{"no-read-only", NULL, "Undo --read-only"}, \
	{"calls-per-minute", "N", "Refuse calls beyond this many"}
/* clang-format on */

/*
 * These give an exit code, and have printed the reason for a bad one. The first fills a zeroed
 * connection from the command's other flags and its client, if one is named.
 */
int take_flags(struct connection *c, const struct invocation *invocation);
int take_entry_options(struct connection *c, const struct invocation *invocation);
int take_client(struct connection *c, const struct invocation *invocation, const char *name);

/* Prints and empties the report of a job that gave this result. Gives the exit code. */
int print_report(struct connection *c, int result);

/* Ends an error that names one of the entry's variables with the option that changes it. */
void name_entry_options(struct connection *c);

#endif
