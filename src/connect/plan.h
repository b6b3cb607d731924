/*
 * One run of connect or disconnect, and its plan. The plan is worked out from the files as they
 * were read, and nothing is written until apply.c. A failure goes to the report's error.
 */
#ifndef GETBASED_CONNECT_PLAN_H
#define GETBASED_CONNECT_PLAN_H

#include "env_file.h"
#include "getbased/connect/connect.h"

/* How often a plan is made again because another command has changed the env file meanwhile. */
#define PLAN_MAX_ATTEMPTS 12

#define ADVICE_LISTS_REPLACE \
	"A new list replaces the old one; --withhold and --share change single sections."

/* What lasts for the whole command. */
struct job {
	const struct connect_request *request;
	struct connect_report *report;
	struct error *err; /* the report's */

	/* What the user has given, so that a second plan asks nothing again. */
	const struct setup *setup;
	struct strings typed;
	bool has_asked;

	struct runner runner;
	struct strings replies; /* of the relay, so that each request is sent once */
};

#define say(job, ...) findings_add(&(job)->report->lines, FINDING_OK, NULL, __VA_ARGS__)
#define warn(job, ...) findings_add(&(job)->report->lines, FINDING_WARNING, NULL, __VA_ARGS__)

struct env_plan {
	struct env_file file;
	struct strings changes;
	struct strings notes;   /* sentences that explain the changes */
	const char *profile_id; /* of the profile that is named, or NULL */
	bool beside_default;    /* the setup is for a profile that is not read by default */
	bool lacks_credentials; /* why planning failed */
};

/* The flags that set limits, with each name in the form that is stored. */
struct limit_flags {
	struct strings variables;
	struct strings doubtful; /* the variables whose list has a name that matches nothing */
	struct strings withhold, share;
};

struct entry_plan {
	struct client_file *file; /* its path is "" for a config that we cannot see */
	struct entry old;
	bool removes;
	struct entry_change change;
	struct strings inherited; /* the limits that it takes over from elsewhere, by name */
	struct strings lifted;    /* a sentence for each limit that the flags lift */
	bool needs_consent;       /* a list lifts one only by replacing the old list */
};

struct plan {
	const struct source *source; /* the one that is verified */
	struct env_plan env;
	struct limit_flags flags;
	struct buf command;
	bool needs_copy; /* the command is a copy of this program that is still to be made */
	struct client_files files;
	struct entry_plan *entries;
	size_t entry_count;
	bool awaits_push; /* verifying found that the app has sent nothing yet */
};

/* job.c opens the settings and the connection that all steps use. */
void job_open(
    struct job *job, const struct connect_request *request, struct connect_report *report);
void job_close(struct job *job);

/* Fails under sudo. Deletes any copy of the env file that a killed command has left behind. */
int job_prepare_to_write(struct job *job);

/* Returns the value that the env file will have, or NULL. */
const char *plan_stored(const struct plan *plan, const char *name);

/* Returns the client's main entry as it was, or an empty one. */
const struct entry *plan_old_entry(const struct plan *plan);

/* Returns the variables that a planned entry will have. */
struct strings entry_plan_variables(const struct entry_plan *entry);

/* Returns the overrides that replace this shell's variables by an entry's. */
struct strings plan_overrides(
    const struct job *job, const struct plan *plan, const struct strings *env);

/*
 * Starts a call on the planned env file and the entry's variables. For NULL it takes the old
 * entry's, without its credentials and limits.
 */
int job_start_call(
    struct call *call, struct job *job, const struct plan *plan, const struct entry_plan *entry);

/* input.c. Reads a source's settings into job->typed, from the terminal or from stdin. */
int input_read_settings(struct job *job, const struct source *source);

/* Asks on the terminal for a setup code, or for a source that has none for its settings. */
int input_ask_credentials(struct job *job, const struct source *source);

/* Asks on the terminal, and returns whether the answer was yes. */
bool input_confirm(const char *question);

/* plan_env.c. Takes credentials from the setup, the user, an older entry or the shell. */
int plan_credentials(struct plan *plan, struct job *job);

/* Has the source add, name or forget one profile. */
int plan_profile_change(struct plan *plan, struct job *job, const struct profile_request *request);

/* plan_entry.c. Works out one entry from its file, which must be set. */
int plan_entry(struct entry_plan *entry, struct plan *plan, struct job *job);

/* Adds the planned entry as a config of its own. */
int entry_plan_snippet(struct buf *snippet, const struct entry_plan *entry, struct error *err);

/* plan_limits.c. Fills plan->flags from the request. */
int plan_limit_flags(struct plan *plan, struct job *job);

/* Changes an entry's limits as the flags say. "before" has the limits that held so far. */
int plan_limit_changes(
    struct entry_plan *entry, const struct strings *before, struct plan *plan, struct job *job);

/* verify.c. Tries the source on the settings that the client will have. */
int verify_source(struct plan *plan, struct job *job);

/* Starts the command that the client now has, to see that it speaks MCP. */
int verify_command(const struct plan *plan, struct job *job);

/* apply.c. These make the change, or in a dry run find what it would do, and report it. */
int apply_env_file(const struct plan *plan, struct job *job);
int apply_entries(struct plan *plan, struct job *job);

/* Lets the personal relay keep the pushes for the setup's token and the stored ones. */
int apply_personal_tokens(const struct plan *plan, struct job *job);

/* report.c. Explains an entry that has changed. */
void report_entry(const struct entry_plan *entry, struct job *job);
void report_snippet(const struct entry_plan *entry, struct job *job);

/* Warns of what this shell and the older entry have, and the client will not. */
void report_lost_settings(const struct plan *plan, struct job *job);

/* These say which limits are lifted, and what the client may see. */
void report_lifted(const struct plan *plan, struct job *job);
void report_access(const struct plan *plan, struct job *job);

#endif
