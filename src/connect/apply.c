/* Writes a plan to the env file and the client's config files, and says what happened to each. */
#include "plan.h"

#include <string.h>

#include "getbased/connect/catalog.h"
#include "getbased/protocol/envelope.h"
#include "getbased/protocol/personal.h"

#define CONFIG_MAX_ATTEMPTS 5

static void
report_file(struct job *job, enum file_outcome outcome, const char *path)
{
	static const char *const verbs[][2] = {
	    [FILE_UNCHANGED] = {"No change to", "No change to"},
	    [FILE_CREATED] = {"Created", "Would create"},
	    [FILE_CHANGED] = {"Changed", "Would change"},
	    [FILE_DELETED] = {"Deleted", "Would delete"},
	};

	say(job, "%s %s", verbs[outcome][job->request->dry_run], path);
}

/* A secret may also move to another setting, when the profiles change places. */
static bool
stays_stored(const struct plan *plan, const struct job *job, const char *secret)
{
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(job->request->sources, i)) != NULL; i++)
		if (span_is(span_of(plan_stored(plan, row->name)), secret))
			return true;
	return false;
}

/* Returns the secret that the change takes out of the env file, or NULL. */
static const char *
dropped_secret(const struct plan *plan, const struct job *job, const char *change)
{
	const char *name = string_copy(variable_name(change));
	const char *old = variables_get(&plan->env.file.variables, name);

	return old != NULL && catalog_is_secret(job->request->sources, name) &&
	        !stays_stored(plan, job, old)
	    ? old
	    : NULL;
}

int
apply_env_file(const struct plan *plan, struct job *job)
{
	const struct env_plan *env = &plan->env;
	bool dry_run = job->request->dry_run, replaces = false;
	enum file_outcome outcome;
	struct buf path = {0};

	if (settings_file_path(&path, job->err) != 0 ||
	    env_file_write(&env->file, &env->changes, dry_run, &outcome, job->err) != 0)
		return -1;
	report_file(job, outcome, path.data);
	for (size_t i = 0; i < env->notes.count; i++)
		say(job, "  %s", env->notes.items[i]);
	for (size_t i = 0; i < env->changes.count; i++) {
		const char *dropped = dropped_secret(plan, job, env->changes.items[i]);

		replaces |= dropped != NULL && (job->setup != NULL || job->typed.count > 0);
		if (dropped != NULL && !dry_run && personal_forget_token(dropped, job->err) != 0)
			return -1;
	}
	if (replaces)
		say(job, "  The new credentials replace the stored ones, for every client");
	else if (env->beside_default && outcome != FILE_UNCHANGED)
		say(job, "  Every client can read it, unless --allow-profiles limits that client");
	return 0;
}

int
apply_personal_tokens(const struct plan *plan, struct job *job)
{
	const struct setup *setup = job->setup;
	const struct source_setting *row;

	if (job->request->dry_run)
		return 0;
	if (setup != NULL)
		return personal_allow_token(
		    buf_text(&setup->gateway), buf_text(&setup->token), job->err);
	for (row = plan->source->settings; row->name != NULL; row++) {
		struct span suffix = span_of(row->name);
		struct buf gateway = {0};

		if (!span_skip(&suffix, SETTING_TOKEN) || plan_stored(plan, row->name) == NULL)
			continue;
		buf_printf(&gateway, SETTING_GATEWAY "%.*s", SPAN_ARGS(suffix));
		if (personal_allow_token(plan_stored(plan, gateway.data),
		        plan_stored(plan, row->name), job->err) != 0)
			return -1;
	}
	return 0;
}

/* If another program has saved the file, the entry is planned again from what it holds now. */
static int
write_entry(
    struct registration *registration, struct entry_plan *entry, struct plan *plan, struct job *job)
{
	for (int attempt = 1;; attempt++) {
		if (registration_change(
		        registration, entry->removes ? NULL : &entry->change, job->err) == 0)
			return 0;
		if (job->err->kind != ERR_CONFLICT || attempt == CONFIG_MAX_ATTEMPTS)
			return -1;
		client_file_reload(entry->file);
		if (!entry->removes && plan_entry(entry, plan, job) != 0)
			return -1;
	}
}

static void
report_failure(const struct entry_plan *entry, struct job *job)
{
	bool by_hand = job->err->kind == ERR_FILE;

	if (by_hand && entry->removes)
		error_append(job->err,
		    "\nCorrect that and disconnect again, or remove the entry " ENTRY_NAME
		    " by hand.");
	findings_fail(&job->report->lines, NULL, job->err);
	if (by_hand && !entry->removes) {
		say(job,
		    "%s is as it was. Correct it and connect again, or merge this into it by hand:",
		    entry->file->path);
		report_snippet(entry, job);
	}
}

/* A file that holds two entries gets one backup, from before the first change. */
static int
apply_entry(struct entry_plan *entry, const char **last_changed, struct plan *plan, struct job *job)
{
	struct registration registration = {job->request->client, entry->file,
	    .has_backup = strcmp(*last_changed, entry->file->path) == 0,
	    .dry_run = job->request->dry_run};
	int r = registration_lock(&registration, job->err);

	if (r == 0)
		r = write_entry(&registration, entry, plan, job);
	registration_unlock(&registration);
	if (r != 0) {
		report_failure(entry, job);
		return -1;
	}
	report_file(job, registration.outcome, entry->file->path);
	if (registration.outcome == FILE_UNCHANGED)
		return 0;
	*last_changed = entry->file->path;
	if (registration.backup != NULL)
		say(job, "  Its backup is %s", registration.backup);
	client_problems_report_running(&job->report->lines, registration.client, entry->file);
	if (!entry->removes)
		report_entry(entry, job);
	return 0;
}

int
apply_entries(struct plan *plan, struct job *job)
{
	const char *last_changed = "";
	int r = 0;

	for (size_t i = 0; i < plan->entry_count; i++)
		if (plan->entries[i].file->path[0] != '\0' &&
		    apply_entry(&plan->entries[i], &last_changed, plan, job) != 0)
			r = -1;
	job->err->kind = ERR_NONE;
	return r;
}

int
connect_store_settings(const struct strings *changes, struct error *err)
{
	for (int attempt = 1;; attempt++) {
		struct env_file file = {0};
		enum file_outcome outcome;

		if (env_file_read(&file, NULL, err) == 0 &&
		    env_file_write(&file, changes, false, &outcome, err) == 0)
			return 0;
		if (err->kind != ERR_CONFLICT || attempt == PLAN_MAX_ATTEMPTS)
			return -1;
	}
}
