/* Puts a plan into words: what an entry gains and loses, and what the client may then see. */
#include "plan.h"

#include <string.h>

#include "clients/places.h"
#include "getbased/base/mem.h"
#include "getbased/base/settings/environment.h"
#include "getbased/connect/access.h"
#include "getbased/connect/catalog.h"

void
report_snippet(const struct entry_plan *entry, struct job *job)
{
	struct buf snippet = {0};
	struct error ignored; /* the plan has checked the change */

	if (entry_plan_snippet(&snippet, entry, &ignored) == 0)
		say(job, "%.*s", SPAN_ARGS(span_trim(buf_span(&snippet))));
}

void
report_entry(const struct entry_plan *entry, struct job *job)
{
	const struct strings *changes = &entry->change.env;
	const char *title = job->request->client->title;

	for (size_t i = 0; i < entry->inherited.count; i++)
		say(job, "  The entry takes over %s, which held for %s before",
		    entry->inherited.items[i], title);
	if (entry->change.drops_folder)
		say(job, "  The entry loses its cwd, since that folder does not exist");
	if (place_is_in_flatpak(entry->file->path))
		warn(job,
		    "The Flatpak of %s can start the server only if its sandbox lets it run %s and "
		    "read the env file.",
		    title, entry->change.command);
	if (!job->request->dry_run)
		return;
	/* Never a diff of the file, whose lines may hold an old token or other servers' secrets. */
	for (size_t i = 0; i < changes->count; i++)
		if (variable_value(changes->items[i]) == NULL &&
		    variables_find(&entry->old.env, span_of(changes->items[i])) != NULL)
			say(job, "Our entry would lose %s", changes->items[i]);
	say(job,
	    "Our entry would get this%s:", entry->old.found ? ", and keep its other settings" : "");
	report_snippet(entry, job);
}

static bool
shell_sets(const char *name)
{
	return span_of(environment_get(name)).len > 0;
}

static void
warn_of_shell(const struct plan *plan, struct job *job)
{
	static const char *const proxies[] = {
	    "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"};
	struct strings entry = entry_plan_variables(plan->entries);
	const struct source_setting *row;
	const char *proxy = NULL;
	bool proxy_stored = false;

	for (row = plan->source->settings; row->name != NULL; row++) {
		const char *stored = plan_stored(plan, row->name);

		if (is_credential(row) && shell_sets(row->name) && stored != NULL &&
		    strcmp(environment_get(row->name), stored) != 0)
			warn(job,
			    "This shell sets another %s, which a client started from it "
			    "would use. Remove it from your shell's profile.",
			    row->name);
	}
	for (size_t i = 0; (row = catalog_at(job->request->sources, i)) != NULL; i++)
		if (row->limit != LIMIT_NONE && shell_sets(row->name) &&
		    variables_find(&entry, span_of(row->name)) == NULL &&
		    plan_stored(plan, row->name) == NULL)
			warn(job,
			    "This shell sets %s, which most clients do not pass on. For it to "
			    "hold, put it in the env file or give its flag.",
			    row->name);
	for (size_t i = 0; i < COUNT_OF(proxies); i++) {
		proxy = shell_sets(proxies[i]) ? proxies[i] : proxy;
		proxy_stored |= plan_stored(plan, proxies[i]) != NULL;
	}
	if (proxy != NULL && !proxy_stored)
		warn(job,
		    "This shell sets %s, which most clients do not pass on. If you need "
		    "the proxy, add that setting to the env file.",
		    proxy);
}

/* A secret that the user has not just replaced may have been another account's. */
static void
warn_of_dropped_secret(const struct plan *plan, struct job *job)
{
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(job->request->sources, i)) != NULL; i++) {
		const char *own = variables_get(&plan_old_entry(plan)->env, row->name);

		if (own == NULL || !row->secret ||
		    variables_get(&plan->env.changes, row->name) != NULL ||
		    span_is(span_of(plan_stored(plan, row->name)), own))
			continue;
		warn(job,
		    "The older entry has a %s that is not the stored one, and connect drops it. If "
		    "%s is to read another account, connect again with that one's credentials.",
		    row->name, job->request->client->title);
		return;
	}
}

static void
warn_of_other_env_file(const struct entry *old, struct job *job)
{
	const char *title = job->request->client->title;
	struct buf earlier = {0};
	struct error ignored;

	if (variables_get(&old->env, SETTING_NO_ENV_FILE) != NULL)
		warn(job,
		    "The older entry has " SETTING_NO_ENV_FILE ", and connect drops it, so %s now "
		    "has every source that the env file sets up.",
		    title);
	else if (entry_other_env_file(&earlier, old, &ignored) == 0 && earlier.len > 0)
		warn(job,
		    "This shell's config folder is not the older entry's, so %s now reads another "
		    "env file than %s. Its entry takes over the limits in that one.",
		    title, earlier.data);
}

void
report_lost_settings(const struct plan *plan, struct job *job)
{
	warn_of_shell(plan, job);
	warn_of_dropped_secret(plan, job);
	warn_of_other_env_file(plan_old_entry(plan), job);
}

void
report_lifted(const struct plan *plan, struct job *job)
{
	struct strings said = {0};

	for (const struct entry_plan *entry = plan->entries;
	     entry < plan->entries + plan->entry_count; entry++) {
		for (size_t i = 0; i < entry->lifted.count; i++) {
			if (!strings_contain(&said, span_of(entry->lifted.items[i])))
				findings_add(&job->report->lines,
				    entry->needs_consent ? FINDING_WARNING : FINDING_OK, NULL,
				    "%s%s", entry->lifted.items[i],
				    entry->needs_consent && i + 1 == entry->lifted.count
				        ? " " ADVICE_LISTS_REPLACE
				        : "");
			strings_add(&said, span_of(entry->lifted.items[i]));
		}
	}
}

void
report_access(const struct plan *plan, struct job *job)
{
	const struct connect_request *request = job->request;
	struct strings said = {0};

	/* A client with several config files may have other limits in each. */
	for (size_t i = 0; i < plan->entry_count; i++) {
		const struct entry_plan *entry = &plan->entries[i];
		const char *access;
		struct call call;

		if (job_start_call(&call, job, plan, entry) != 0) {
			warn(job, "%s", job->err->message);
			return;
		}
		access = access_describe(request->sources, call.settings);
		if (!strings_contain(&said, span_of(access)))
			say(job, "%s%s%s %s %s.", request->client->title,
			    said.count > 0 ? " with " : "", said.count > 0 ? entry->file->path : "",
			    request->dry_run ? "would see" : "may see", access);
		strings_add(&said, span_of(access));
	}
}
