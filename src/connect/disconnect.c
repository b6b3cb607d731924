/* Removes our entry from a client, and credentials from the env file. */
#include "plan.h"

#include "clients/places.h"
#include "getbased/base/mem.h"
#include "getbased/connect/access.h"
#include "getbased/connect/catalog.h"
#include "getbased/protocol/personal.h"

/* The next connect starts with no limits, so the user is told of those that go with the entry. */
static void
report_lost_limits(const struct entry *old, struct job *job)
{
	const struct source *const *sources = job->request->sources;
	const struct source_setting *row;
	struct error ignored; /* the entry's own limits are described all the same */
	bool limited = false;

	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL; i++)
		limited |= row->limit != LIMIT_NONE && variables_get(&old->env, row->name) != NULL;
	if (!limited)
		return;
	(void)entry_load_settings(job->runner.settings, sources, old, &ignored);
	say(job,
	    "Its limits go with the entry, so give them again if you connect it again. It could "
	    "see %s.",
	    access_describe(sources, job->runner.settings));
}

static int
remove_entries(struct job *job)
{
	const struct client *client = job->request->client;
	struct plan plan = {0};
	const struct entry *old;
	int r;

	if (job_prepare_to_write(job) != 0 || client_files_read(&plan.files, client, job->err) != 0)
		return -1;
	client_files_each (file, &plan.files) {
		if (file->entry.found ||
		    (file->problem.kind != ERR_NONE && file->role != PLACE_FORMER))
			*mem_append(plan.entries, plan.entry_count) =
			    (struct entry_plan){file, file->entry, .removes = true};
		else if (!job->request->dry_run)
			registration_clean_up(client, file);
	}
	old = plan_old_entry(&plan);
	r = apply_entries(&plan, job);
	if (client->outside_wsl != NULL && place_wsl() != NULL)
		warn(job, "An entry on the Windows side stays. Take it out of %s by hand.",
		    client->outside_wsl);
	if (r == 0 && !old->found)
		say(job, "%s was not connected. It may see nothing.", client->title);
	else if (r == 0 && !job->request->dry_run)
		say(job,
		    "%s is disconnected. Restart it if it is running: after that it may see "
		    "nothing.",
		    client->title);
	if (r == 0)
		report_lost_limits(old, job);
	client_problems_report_old_settings(&job->report->lines, &plan.files);
	return r;
}

static int
plan_forgetting(struct plan *plan, struct job *job)
{
	const struct connect_request *request = job->request;

	*plan = (struct plan){.source = request->source};
	if (env_file_read(&plan->env.file, NULL, job->err) != 0)
		return -1;
	if (request->profile != NULL)
		return plan_profile_change(plan, job,
		    &(struct profile_request){.profile = request->profile, .forget = true});
	for (const struct source_setting *row = plan->source->settings; row->name != NULL; row++)
		if (row->secret || row->managed)
			variables_set(&plan->env.changes, row->name, NULL);
	return 0;
}

static void
report_forgotten(const struct plan *plan, struct job *job)
{
	say(job,
	    "The secrets of %s are forgotten here, for every client. That does not revoke them.",
	    plan->source->name);
	for (const struct source *const *source = job->request->sources; *source != NULL;
	     source++) {
		bool stored = false;

		for (const struct source_setting *row = (*source)->settings; row->name != NULL;
		     row++)
			stored |= row->secret && plan_stored(plan, row->name) != NULL;
		if (stored)
			say(job, "Those of %s are still stored; --forget --source %s removes them.",
			    (*source)->name, (*source)->name);
	}
}

static int
forget(struct job *job)
{
	struct strings secrets = {0};
	struct plan plan;

	if (job_prepare_to_write(job) != 0)
		return -1;
	for (int attempt = 1; plan_forgetting(&plan, job) != 0 || apply_env_file(&plan, job) != 0;
	     attempt++)
		if (job->err->kind != ERR_CONFLICT || attempt == PLAN_MAX_ATTEMPTS)
			return -1;
	if (job->request->dry_run)
		return 0;
	for (const struct source_setting *row = plan.source->settings; row->name != NULL; row++)
		if (row->secret)
			strings_add(&secrets, span_of(row->name));
	if (backups_purge(&secrets, job->err) != 0)
		return -1;
	if (job->request->profile != NULL)
		return 0;
	report_forgotten(&plan, job);
	/* The personal relay also knows the tokens of setups that were refused. */
	return strings_contain(&secrets, SPAN(SETTING_TOKEN)) ? personal_forget_tokens(job->err)
	                                                      : 0;
}

static int
run_job(
    int (*run)(struct job *), const struct connect_request *request, struct connect_report *report)
{
	struct job job;
	int r;

	job_open(&job, request, report);
	r = run(&job);
	job_close(&job);
	return r;
}

int
disconnect_client(const struct connect_request *request, struct connect_report *report)
{
	return run_job(remove_entries, request, report);
}

int
disconnect_forget(const struct connect_request *request, struct connect_report *report)
{
	return run_job(forget, request, report);
}
