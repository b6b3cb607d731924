/* getbased-relay's commands, and what they share. */
#ifndef GETBASED_RELAY_COMMANDS_H
#define GETBASED_RELAY_COMMANDS_H

#include "getbased/base/options.h"
#include "relay/config.h"
#include "relay/data/store.h"
#include "relay/owner/writer.h"

#define SECRETS_OPTION \
	{ \
		"secrets", "FILE", "a private file of settings, laid over the environment" \
	}

extern const struct command owner_command, personal_command, push_command, revoke_command,
    serve_command, setup_command, verify_command;

/* The state of a running command. What it adds to out is printed at its end, even after a failure.
 */
struct job {
	const struct invocation *invocation;
	struct settings *settings;
	struct buf out;

	/* For the commands that need them. job_run closes the store. */
	struct config config;
	struct store *store;
	struct gateway_reply reply;
};

/* Loads the settings and any --secrets, runs the work, and reports. Returns the exit code. */
int job_run(const struct invocation *invocation, int (*work)(struct job *, struct error *));

/* Prints what is in out now. */
int job_flush(struct job *job, struct error *err);

#endif
