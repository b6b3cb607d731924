/*
 * A program's command line, driven by one table that also gives the help. No message repeats a
 * word that could be a secret typed in the wrong place.
 */
#ifndef GETBASED_BASE_OPTIONS_H
#define GETBASED_BASE_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/error.h"
#include "getbased/base/strings.h"

#define COMMAND_MAX_OPTIONS 24

struct command_option {
	const char *name;  /* without the dashes */
	const char *value; /* what the help calls its value; NULL if it takes none */
	const char *help;
};

struct invocation;

struct command {
	const char *name;
	const char *operands; /* as the help shows them, or NULL */
	const char *summary;  /* one short line; NULL keeps the command out of the help */
	const char *details;  /* more for its own --help, or NULL */
	size_t min_operands, max_operands;
	struct command_option options[COMMAND_MAX_OPTIONS];
	const char *first_rare_option; /* the help sets this and those after it apart; or NULL */
	int (*run)(const struct invocation *invocation); /* returns the exit code */

	/* Or NULL. Returns true if it has reported wrong usage in a way of its own. */
	bool (*report_usage_error)(const struct invocation *invocation, const char *message);
};

struct program {
	const char *name;
	const char *summary;
	const struct command *const *commands;    /* ended by NULL */
	const struct command *first_rare_command; /* as first_rare_option */
	const struct command *by_default; /* for an empty command line; NULL shows the help */
	const char *first_step; /* advice after an unknown command that is no typo, or NULL */

	/* What marks a secret, or NULL, and the advice for one that is in the wrong place. */
	const char *secret_prefix, *secret_advice;

	/* For commands that live in a source: makes these changes to the env file. */
	int (*store_settings)(const struct strings *changes, struct error *err);
};

struct invocation {
	const struct program *program;
	const struct command *command;
	char **operands;
	size_t operand_count;
	char *values[COMMAND_MAX_OPTIONS]; /* point into argv, so a secret can be wiped there */
};

/* Handles --help, --version and wrong usage, or runs the command. Returns the exit code. */
int program_run(const struct program *program, int argc, char **argv);

/* Returns the value of --name VALUE, any text for a switch, or NULL if the option is absent. */
char *option_value(const struct invocation *invocation, const char *name);

/* Says what is wrong and where the help is. Returns EXIT_USAGE. */
int usage_error(const struct invocation *invocation, const char *format, ...) PRINTF_LIKE(2, 3);

/* Returns the word if it is short and plain enough to be no secret, or else "(not shown)". */
const char *showable_word(const char *word);
struct span showable_span(struct span word);

#endif
