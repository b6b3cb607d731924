/* Plans what the flags do to an entry's limits, and finds each limit that they lift. */
#include "plan.h"

#include <string.h>

#include "getbased/base/options.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/policy.h"
#include "limit_values.h"

static bool
is_list(const struct source_setting *row)
{
	return row->limit == LIMIT_DENY_LIST || row->limit == LIMIT_ALLOW_LIST;
}

/* Returns the stored forms of a name, or none if it matches nothing. */
static struct strings
resolve(
    const struct source_setting *row, const char *typed, const struct plan *plan, struct job *job)
{
	struct strings names = {0};
	struct call call;

	if (row->resolve == NULL) {
		if (strcmp(row->name, SETTING_DENY_TOOLS) != 0 ||
		    sources_match_tool(job->request->sources, span_of(typed)))
			strings_add(&names, span_of(typed));
	} else if (job_start_call(&call, job, plan, NULL) == 0) {
		row->resolve(&call, typed, job->request->no_verify, &names);
	}
	return names;
}

/* Returns the stored forms of a list's names. One that matches nothing is also added to unknown. */
static struct strings
resolve_list(const struct source_setting *row, const char *list, struct strings *unknown,
    const struct plan *plan, struct job *job)
{
	struct strings typed = limit_items(list), all = {0};

	for (size_t i = 0; i < typed.count; i++) {
		struct strings names = resolve(row, typed.items[i], plan, job);

		if (names.count == 0) {
			strings_add(unknown, span_of(typed.items[i]));
			strings_add(&names, span_of(typed.items[i]));
		}
		for (size_t n = 0; n < names.count; n++)
			strings_add_once(&all, span_of(names.items[n]));
	}
	return all;
}

static int
fail_unknown(
    const struct source_setting *row, const char *option, const char *name, struct job *job)
{
	job->report->wrong_usage = true;
	return fail(job->err, ERR_ARGUMENT,
	    "--%s takes names with commas between them, and %s matches none of the %s%s. "
	    "`getbased-mcp %s` shows their names.",
	    option, showable_word(name), row->noun,
	    job->request->no_verify ? " that are known without the relay" : "",
	    row->label != NULL ? "doctor" : "sections");
}

static int
resolve_option(const char *item, struct plan *plan, struct job *job)
{
	const struct source_setting *row = catalog_find(job->request->sources, variable_name(item));
	const char *value = variable_value(item);
	struct strings names = {0}, unknown = {0};

	/* The same command may have taken away the name by which the user called the profile. */
	if (row->limit == LIMIT_DEFAULT && job->setup == NULL && plan->env.profile_id != NULL)
		value = plan->env.profile_id;
	else if (value != NULL && is_list(row))
		names = resolve_list(row, value, &unknown, plan, job);
	else if (value != NULL)
		names = resolve(row, value, plan, job);
	for (size_t i = 0; i < unknown.count; i++) {
		if (name_list_check(unknown.items[i], row->name, job->err) != 0)
			return fail_unknown(row, row->option, unknown.items[i], job);
		/* The source warns of its own when it is verified. */
		if (row->resolve == NULL || job->request->no_verify)
			warn(job, "%s in %s matches none of the %s%s.",
			    showable_word(unknown.items[i]), row->name, row->noun,
			    row->resolve == NULL ? ". `getbased-mcp tools` shows their names"
			                         : " that are known without the relay");
		strings_add_once(&plan->flags.doubtful, span_of(row->name));
	}
	variables_set(
	    &plan->flags.variables, row->name, names.count > 0 ? strings_join(&names, ",") : value);
	return 0;
}

int
plan_limit_flags(struct plan *plan, struct job *job)
{
	const struct connect_request *request = job->request;
	const struct source_setting *deny =
	    catalog_find_option(request->sources, OPTION_DENY_SECTIONS);
	struct strings listed = limit_items(variables_get(&plan_old_entry(plan)->env, deny->name));
	struct limit_flags *flags = &plan->flags;
	struct strings unknown = {0};
	struct call call;

	/* Or an env file that cannot be read would look like names that match nothing. */
	if ((request->options.count > 0 || request->withhold != NULL || request->share != NULL) &&
	    job_start_call(&call, job, plan, NULL) != 0)
		return -1;
	for (size_t i = 0; i < request->options.count; i++)
		if (resolve_option(request->options.items[i], plan, job) != 0)
			return -1;
	flags->withhold = resolve_list(deny, request->withhold, &unknown, plan, job);
	if (unknown.count > 0)
		return fail_unknown(deny, "withhold", unknown.items[0], job);
	flags->share = resolve_list(deny, request->share, &unknown, plan, job);
	/* A name that matches nothing can still be taken out of the list. */
	for (size_t i = 0; i < unknown.count; i++)
		if (!strings_contain(&listed, span_of(unknown.items[i])))
			return fail_unknown(deny, "share", unknown.items[i], job);
	for (size_t i = 0; i < flags->share.count; i++)
		if ((job->report->wrong_usage =
		            limit_covers(&flags->withhold, flags->share.items[i])))
			return fail(job->err, ERR_ARGUMENT, "%s is in both --withhold and --share.",
			    showable_word(flags->share.items[i]));
	return 0;
}

/* Returns the names that a new list shares and the old one did not. */
static struct strings
newly_shared(const struct source_setting *row, const char *old_list, const char *new_list,
    const struct plan *plan, struct job *job)
{
	struct strings unknown = {0}, shared = {0};
	struct strings before = resolve_list(row, old_list, &unknown, plan, job);
	struct strings after = resolve_list(row, new_list, &unknown, plan, job);
	const struct strings *names = row->limit == LIMIT_DENY_LIST ? &before : &after;

	for (size_t i = 0; i < names->count; i++)
		if (!limit_covers(names == &before ? &after : &before, names->items[i]))
			strings_add(&shared, span_of(names->items[i]));
	return shared;
}

/* Adds a sentence if the new value, which may be NULL, is less strict. Returns whether it is. */
static bool
describe_lifted(struct strings *lifted, const struct source_setting *row, const char *before,
    const char *after, const struct plan *plan, struct job *job)
{
	const char *title = job->request->client->title;
	size_t count = lifted->count;
	struct strings names;

	if (before == NULL || span_is(span_of(after), before))
		return false;
	if (row->limit == LIMIT_SWITCH && !setting_is_off(before) &&
	    (after == NULL || setting_is_off(after)))
		strings_printf(lifted, "This shares %s with %s again.", row->noun, title);
	else if (row->limit == LIMIT_NUMBER &&
	    (after == NULL || limit_join(row->limit, after, before) != after))
		strings_printf(lifted, "This allows %s more %s than before.", title, row->noun);
	else if (row->limit == LIMIT_ALLOW_LIST && after == NULL)
		strings_printf(lifted, "This shares all %s with %s again.", row->noun, title);
	else if (is_list(row) && (names = newly_shared(row, before, after, plan, job)).count > 0)
		strings_printf(lifted, "This shares these %s with %s %s: %s.", row->noun, title,
		    row->limit == LIMIT_DENY_LIST ? "again" : "too",
		    limit_show(row, job->runner.settings, &names));
	return lifted->count > count;
}

/* A list with a name that matches nothing may be a slip, so it lifts no limit. */
static int
keep_old_list(
    const char **list, const struct source_setting *row, const char *before, struct job *job)
{
	const char *title = job->request->client->title;

	if ((*list = limit_join(row->limit, before, *list)) == NULL)
		return fail(job->err, ERR_ARGUMENT,
		    "A name in --%s matches none of the %s, so the list cannot replace the one "
		    "that %s has. Correct it, and connect again.",
		    row->option, row->noun, title);
	warn(job,
	    "A name in --%s matches none of the %s, so the earlier limit of %s still holds too. "
	    "Correct the name to replace that limit.",
	    row->option, row->noun, title);
	return 0;
}

static int
apply_option(struct entry_plan *entry, const char *item, const struct strings *old_limits,
    struct plan *plan, struct job *job)
{
	const struct source_setting *row = catalog_find(job->request->sources, variable_name(item));
	const char *before = variables_get(old_limits, row->name), *value = variable_value(item);
	struct strings lifted = {0};

	if (describe_lifted(&lifted, row, before, value, plan, job)) {
		if (!strings_contain(&plan->flags.doubtful, span_of(row->name)))
			entry->needs_consent |= is_list(row);
		else if (keep_old_list(&value, row, before, job) != 0)
			return -1;
	}
	variables_set(&entry->change.env, row->name, value);
	return 0;
}

static const char *
planned_value(const struct entry_plan *entry, const char *name)
{
	struct strings variables = entry_plan_variables(entry);

	return variables_get(&variables, name);
}

static void
set_list(struct entry_plan *entry, const struct source_setting *row, const struct strings *names)
{
	variables_set(
	    &entry->change.env, row->name, names->count > 0 ? strings_join(names, ",") : NULL);
}

static int
withhold_and_share(struct entry_plan *entry, struct plan *plan, struct job *job)
{
	const struct source *const *sources = job->request->sources;
	const struct source_setting *deny = catalog_find_option(sources, OPTION_DENY_SECTIONS);
	const struct source_setting *allow = catalog_find_option(sources, OPTION_ALLOW_SECTIONS);
	const char *file_allows = plan_stored(plan, allow->name);
	const struct limit_flags *flags = &plan->flags;
	struct strings unknown = {0}, denied = {0},
	               allowed = limit_items(planned_value(entry, allow->name));
	struct strings listed =
	    resolve_list(deny, planned_value(entry, deny->name), &unknown, plan, job);
	bool changes = flags->share.count > 0;

	strings_add_all(&listed, &flags->withhold);
	for (size_t i = 0; i < listed.count; i++)
		if (!limit_covers(&flags->share, listed.items[i]))
			strings_add_once(&denied, span_of(listed.items[i]));
	/* An everyday name in an older entry is replaced by the sections' own. */
	for (size_t i = 0; i < denied.count; i++)
		changes |= !name_list_matches(
		    planned_value(entry, deny->name), span_of(denied.items[i]), false);
	if (changes)
		set_list(entry, deny, &denied);
	for (size_t i = 0; i < flags->share.count; i++) {
		const char *name = flags->share.items[i];
		struct strings file_denies =
		    resolve_list(deny, plan_stored(plan, deny->name), &unknown, plan, job);

		if (limit_covers(&denied, name))
			return fail(job->err, ERR_CONFLICT,
			    "%s is withheld by a pattern that ends in *, which --share cannot "
			    "split. Give the whole new list with --%s.",
			    showable_word(name), deny->option);
		if (name_list_matches(strings_join(&file_denies, ","), span_of(name), false) ||
		    (file_allows != NULL && !name_list_matches(file_allows, span_of(name), false)))
			return fail(job->err, ERR_CONFLICT,
			    "%s is withheld from every client by the env file, %s. Change that "
			    "there.",
			    showable_word(name), buf_text(&plan->env.file.snapshot.path));
		if (allowed.count > 0 && !limit_covers(&allowed, name)) {
			strings_add(&allowed, span_of(name));
			set_list(entry, allow, &allowed);
		}
	}
	return 0;
}

int
plan_limit_changes(
    struct entry_plan *entry, const struct strings *before, struct plan *plan, struct job *job)
{
	const struct limit_flags *flags = &plan->flags;
	const struct source_setting *row;

	for (size_t i = 0; i < flags->variables.count; i++)
		if (apply_option(entry, flags->variables.items[i], before, plan, job) != 0)
			return -1;
	if (withhold_and_share(entry, plan, job) != 0)
		return -1;
	for (size_t i = 0; (row = catalog_at(job->request->sources, i)) != NULL; i++)
		if (row->limit != LIMIT_NONE &&
		    variables_find(&entry->change.env, span_of(row->name)) != NULL)
			(void)describe_lifted(&entry->lifted, row, variables_get(before, row->name),
			    variables_get(&entry->change.env, row->name), plan, job);
	entry->needs_consent &= entry->lifted.count > 0;
	return 0;
}
