/* What the commands connect, disconnect and mcp-config share: their flags, and printing a report.
 */
#ifndef GETBASED_CLI_CONNECT_FLAGS_H
#define GETBASED_CLI_CONNECT_FLAGS_H

#include "getbased/base/options.h"
#include "getbased/connect/connect.h"

#define CLIENT_NAME_MAX_WORDS 3

/* The flags that change one client's entry. The settings' rows say which variable each sets. */
/* clang-format off */
#define EVERYDAY_ENTRY_OPTIONS \
	{"withhold", "LIST", "Withhold these sections too, such as genetics,medications"}, \
	{"share", "LIST", "Share these sections again"}, \
	{OPTION_PROFILE, "PROFILE", "The profile that this client reads unless it names one"}, \
	{"allow-profiles", "LIST", "Share these profiles and no others"}, \
	{"read-only", NULL, "Turn off every tool that writes"}
#define RARE_ENTRY_OPTIONS \
	{OPTION_DENY_SECTIONS, "LIST", "Withhold these sections and no others"}, \
	{OPTION_ALLOW_SECTIONS, "LIST", "Share these sections and no others"}, \
	{"deny-tools", "LIST", "Turn these tools off"}, \
	{"allow-services", "LIST", "Offer these services and no others"}, \
	{"hide-secrets", NULL, "Withhold vault1984's passwords and keys"}, \
	{"no-hide-secrets", NULL, "Undo --hide-secrets"}, \
	{"no-read-only", NULL, "Undo --read-only"}, \
	{"calls-per-minute", "N", "Refuse calls beyond this many"}
/* clang-format on */

/*
 * These return an exit code, and have printed the reason for a bad one. The first fills a zeroed
 * request from the general flags and the client, if one is named.
 */
int read_request(struct connect_request *request, const struct invocation *invocation);
int read_entry_options(struct connect_request *request, const struct invocation *invocation);
int read_client(
    struct connect_request *request, const struct invocation *invocation, const char *name);

/* Prints the report of a function that returned this result, and returns the exit code. */
int print_report(
    const struct connect_report *report, int result, const struct invocation *invocation);

#endif
