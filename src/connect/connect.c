/* The course of connect: plan, verify, apply, report. mcp-config prints the same plan. */
#include "plan.h"

#include <string.h>

#include "clients/places.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/own_path.h"
#include "getbased/base/os/prompt.h"
#include "getbased/base/os/system.h"
#include "getbased/base/print.h"
#include "getbased/connect/catalog.h"

/* Whether the client runs on Windows and this program in WSL, where it reads no config. */
static bool
is_from_windows(const struct connect_request *request)
{
	return request->from_windows || (request->client->never_in_wsl && place_wsl() != NULL);
}

static int
read_client(struct plan *plan, struct job *job)
{
	const struct client *client = job->request->client;

	if (client_files_read(&plan->files, client, job->err) != 0 ||
	    own_choose_path(&plan->command, "getbased-mcp", &plan->needs_copy, job->err) != 0)
		return -1;
	if (span_is(span_of(client->unquoted_on), system_name))
		system_avoid_spaces(&plan->command);
	return 0;
}

/* A config that we cannot see gets a new entry, which takes over every limit that we can see. */
static int
plan_unseen_entry(struct plan *plan, struct job *job)
{
	struct entry_plan *entry = mem_append(plan->entries, plan->entry_count);

	entry->file = mem_calloc(1, sizeof(*entry->file));
	entry->file->path = "";
	entry->file->form = job->request->client->form;
	if (is_from_windows(job->request))
		entry->change.wsl = place_wsl() != NULL ? place_wsl() : "";
	return plan_entry(entry, plan, job);
}

static int
plan_entries(struct plan *plan, struct job *job)
{
	bool from_windows = is_from_windows(job->request);

	client_files_each (file, &plan->files) {
		if (from_windows ? file->entry.found : file->chosen) {
			struct entry_plan *entry = mem_append(plan->entries, plan->entry_count);

			entry->file = file;
			entry->old = file->entry;
		}
	}
	if (plan_limit_flags(plan, job) != 0)
		return -1;
	for (size_t i = 0; i < plan->entry_count; i++)
		if (plan_entry(&plan->entries[i], plan, job) != 0)
			return -1;
	return from_windows ? plan_unseen_entry(plan, job) : 0;
}

static int
make_plan(struct plan *plan, struct job *job)
{
	const struct connect_request *request = job->request;

	if (request->client != NULL && read_client(plan, job) != 0)
		return -1;
	if (env_file_read(&plan->env.file, NULL, job->err) != 0) {
		if (request->client != NULL)
			error_append(job->err,
			    "\nFor the client's entry alone, run `getbased-mcp mcp-config %s`.",
			    request->client->name);
		return -1;
	}
	if (request->source_named && request->source->set_up_by == NULL && !job->has_asked &&
	    input_read_settings(job, request->source) != 0)
		return -1;
	/* The personal relay answers only for a token that it has been told of. */
	if (apply_personal_tokens(plan, job) != 0 || plan_credentials(plan, job) != 0 ||
	    apply_personal_tokens(plan, job) != 0)
		return -1;
	return request->client != NULL ? plan_entries(plan, job) : 0;
}

/* If credentials are missing or refused and a person is there, asks for new ones. */
static bool
ask_for_credentials(const struct plan *plan, struct job *job)
{
	enum error_kind kind = job->err->kind;
	bool refused = kind == ERR_UNAUTHORIZED || kind == ERR_WRONG_KEY || kind == ERR_DECRYPTION;

	if (!(refused || plan->env.lacks_credentials) || job->has_asked || job->setup != NULL ||
	    job->request->source_named || plan->source->set_up_by != NULL || !prompt_possible())
		return false;
	if (refused)
		print_warning("%s", job->err->message);
	return input_ask_credentials(job, plan->source) == 0;
}

/* On a terminal, a list that lifts a limit by replacing the old list needs a yes. */
static int
ask_for_consent(const struct plan *plan, struct job *job, struct strings *agreed)
{
	size_t count = agreed->count;
	struct buf question = {0};

	for (const struct entry_plan *entry = plan->entries;
	     entry < plan->entries + plan->entry_count; entry++)
		for (size_t i = 0; entry->needs_consent && i < entry->lifted.count; i++)
			strings_add_once(agreed, span_of(entry->lifted.items[i]));
	if (agreed->count == count || job->request->dry_run || !prompt_possible())
		return 0;
	buf_printf(&question, "%s\n" ADVICE_LISTS_REPLACE "\nGo on?", strings_join(agreed, "\n"));
	return input_confirm(question.data)
	    ? 0
	    : fail(job->err, ERR_CANCELLED, "The limits stay as they are.");
}

static int
copy_program(const struct plan *plan, struct job *job)
{
	bool dry_run = job->request->dry_run;

	if (!plan->needs_copy)
		return 0;
	if (!dry_run && own_copy(plan->command.data, job->err) != 0)
		return -1;
	say(job, "%s this program to %s, since its present folder may not last",
	    dry_run ? "Would copy" : "Copied", plan->command.data);
	return 0;
}

/* Ends an error that names one of the entry's variables with the flag that changes it. */
static void
name_flags(const struct plan *plan, struct job *job)
{
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(job->request->sources, i)) != NULL; i++)
		if (row->option != NULL && row->limit != LIMIT_SWITCH &&
		    variables_get(&plan_old_entry(plan)->env, row->name) != NULL &&
		    strstr(job->err->message, row->name) != NULL)
			error_append(job->err,
			    "\nThe client's entry sets %s. --%s changes it, and --%s '' removes "
			    "it.",
			    row->name, row->option, row->option);
}

/*
 * Plans, verifies and writes the env file. If another command has changed that file meanwhile, the
 * plan is made again from what it holds now, so that only this command's own change is applied.
 */
static int
plan_and_store(struct plan *plan, struct job *job)
{
	const struct connect_request *request = job->request;
	struct strings agreed = {0};

	for (int attempt = 1;; attempt++) {
		client_files_release(&plan->files);
		*plan = (struct plan){.source = request->source};
		job->report->lines.count = 0;
		if (make_plan(plan, job) != 0 ||
		    (request->client != NULL && !request->no_verify &&
		        verify_source(plan, job) != 0)) {
			if (ask_for_credentials(plan, job))
				continue;
			break;
		}
		if (ask_for_consent(plan, job, &agreed) != 0 || copy_program(plan, job) != 0)
			break;
		if (apply_env_file(plan, job) == 0)
			return 0;
		if (job->err->kind != ERR_CONFLICT || attempt == PLAN_MAX_ATTEMPTS)
			return -1;
	}
	error_append(job->err, "\nNothing was changed.");
	name_flags(plan, job);
	return -1;
}

static void
hand_over_to_windows(const struct plan *plan, struct job *job)
{
	const struct client *client = job->request->client;

	warn(job, "%s runs on Windows and reads no file inside WSL, so one step is left to you.",
	    client->title);
	say(job, "Quit %s, and merge this into %s. Keep any limits of an older entry there.",
	    client->title, client->outside_wsl);
	report_snippet(&plan->entries[plan->entry_count - 1], job);
}

static int
conclude(struct plan *plan, struct job *job)
{
	const struct client *client = job->request->client;
	struct findings *lines = &job->report->lines;
	struct error changed;
	bool blocked = false;

	for (size_t i = 0; i < plan->entry_count; i++)
		if (snapshot_check_current(&plan->entries[i].file->snapshot, &changed) != 0)
			client_file_reload(plan->entries[i].file);
	if (verify_command(plan, job) != 0)
		return -1;
	client_problems_report_missed_files(lines, client, &plan->files);
	client_files_each (file, &plan->files)
		if (file->entry.found)
			blocked |= client_problems_report(lines, client, &plan->files, file);
	if (client->outside_wsl != NULL && place_wsl() != NULL)
		warn(job,
		    "This entry is inside WSL. Where %s starts its servers on Windows itself, it "
		    "reads %s instead. `getbased-mcp mcp-config %s --from-windows` prints the "
		    "entry for that.",
		    client->title, client->outside_wsl, client->name);
	if (blocked)
		say(job,
		    "%s has our entry, but will not start it until you do as the warning says.",
		    client->title);
	else
		say(job, "%s is connected%s. %s", client->title,
		    job->request->no_verify ? ", but the credentials were not tried"
		        : plan->awaits_push
		        ? ", but the app has sent no data yet: do as the warning says"
		        : "",
		    client->reload);
	return 0;
}

static int
run_connect(struct job *job)
{
	struct plan plan = {0};
	int r;

	if (job_prepare_to_write(job) != 0 || plan_and_store(&plan, job) != 0)
		return -1;
	if (job->request->client == NULL)
		return 0;
	r = apply_entries(&plan, job);
	report_lost_settings(&plan, job);
	client_problems_report_old_settings(&job->report->lines, &plan.files);
	report_lifted(&plan, job);
	if (r != 0)
		return -1;
	report_access(&plan, job);
	if (is_from_windows(job->request))
		hand_over_to_windows(&plan, job);
	else if (!job->request->dry_run)
		return conclude(&plan, job);
	return 0;
}

int
connect_client(const struct connect_request *request, struct connect_report *report)
{
	struct job job;
	int r;

	job_open(&job, request, report);
	r = run_connect(&job);
	job_close(&job);
	return r;
}

static int
describe(struct job *job, struct buf *snippet, struct strings *files)
{
	const struct client *client = job->request->client;
	bool from_windows = is_from_windows(job->request);
	struct plan plan = {.source = job->request->source};
	struct call call;

	/* The env file only supplies the profiles' names here, and it may be a pipe. */
	if (env_file_read(&plan.env.file, NULL, job->err) != 0 ||
	    job_start_call(&call, job, &plan, NULL) != 0)
		plan.env.file = (struct env_file){0};
	if (read_client(&plan, job) != 0 || plan_limit_flags(&plan, job) != 0 ||
	    plan_unseen_entry(&plan, job) != 0)
		return -1;
	report_lifted(&plan, job);
	if (plan.needs_copy)
		warn(job,
		    "This program's folder may not last, so the entry names a copy. Run "
		    "`getbased-mcp install` to make that copy.");
	if (from_windows)
		strings_printf(files, "%s",
		    client->outside_wsl != NULL ? client->outside_wsl : "its config on Windows");
	client_files_each (file, &plan.files) {
		if (!from_windows && file->chosen && file->form.parent == client->form.parent)
			strings_add(files, span_of(file->path));
		else if (!from_windows && file->chosen)
			warn(job,
			    "%s has an entry under %s. Merge this into that one, and add no "
			    "second.",
			    file->path, file->form.parent);
	}
	return entry_plan_snippet(snippet, plan.entries, job->err);
}

int
connect_describe(const struct connect_request *request, struct connect_report *report,
    struct buf *snippet, struct strings *files)
{
	struct job job;
	int r;

	job_open(&job, request, report);
	r = describe(&job, snippet, files);
	job_close(&job);
	return r;
}
