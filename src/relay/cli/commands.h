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

extern const struct command owner_command, push_command, revoke_command, serve_command,
    setup_command, verify_command;

/* As this program was named when it was run. */
extern const char *started_as;

/* A command at work. What it adds to out is printed at its end, after a failure too. */
struct job {
	const struct invocation *invocation;
	struct settings *settings;
	struct buf out;

	/* For the commands that need them. job_run frees them. */
	struct config config;
	struct store *store;
	struct answer answer;
};

/* Loads the settings and any --secrets, runs the work, and reports. Gives the exit code. */
int job_run(const struct invocation *invocation, int (*work)(struct job *, struct error *));

/* Prints what is in out now. */
int job_flush(struct job *job, struct error *err);

#endif
