/* Plans the changes to the env file: which credentials are stored, and where they come from. */
#include "plan.h"

#include "clients/places.h"
#include "getbased/base/os/path.h"
#include "getbased/base/settings/environment.h"
#include "getbased/base/text/utf8.h"
#include "getbased/connect/catalog.h"

bool
source_can_connect(const struct source *source)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (row->required)
			return true;
	return false;
}

/* An empty value leaves the setting as it is. */
static int
store(struct plan *plan, const char *name, const char *value, struct error *err)
{
	struct span text = utf8_trim(span_of(value));

	for (size_t i = 0; i < text.len; i++)
		if ((unsigned char)text.data[i] < ' ')
			return fail(err, ERR_ARGUMENT,
			    "%s has a control character inside. Copy it again.", name);
	if (text.len > 0)
		variables_set(&plan->env.changes, name, string_copy(text));
	return 0;
}

int
plan_profile_change(struct plan *plan, struct job *job, const struct profile_request *request)
{
	struct credentials_change change = {0};
	struct call call;

	if (job_start_call(&call, job, plan, NULL) != 0)
		return -1;
	if (plan->source->change_profiles(&call, request, &change) != 0) {
		*job->err = call.error;
		return -1;
	}
	variables_merge(&plan->env.changes, &change.variables);
	strings_add_all(&plan->env.notes, &change.notes);
	plan->env.profile_id = change.profile_id;
	plan->env.beside_default |= change.beside_default;
	return 0;
}

static int
add_setup(struct plan *plan, struct job *job)
{
	const struct setup *setup = job->setup;
	const struct credentials credentials = {buf_text(&setup->token), buf_text(&setup->key),
	    setup->gateway.len > 0 ? setup->gateway.data : NULL};

	return plan_profile_change(plan, job,
	    &(struct profile_request){.setup = &credentials,
	        .name = job->request->name,
	        .offline = job->request->no_verify});
}

/* Returns the first setting that the source needs and that neither the env file nor the list has.
 */
static const char *
first_missing(const struct plan *plan, const struct source *source, const struct strings *list)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (row->required && plan_stored(plan, row->name) == NULL &&
		    variables_get(list, row->name) == NULL)
			return row->name;
	return NULL;
}

static bool
is_stored(const struct plan *plan, const struct source *source)
{
	return first_missing(plan, source, &(struct strings){0}) == NULL;
}

/* Stores a source's credentials from elsewhere, if the env file lacks some and they complete it. */
static int
adopt(struct plan *plan, const struct source *source, const struct strings *elsewhere,
    struct error *err)
{
	if (is_stored(plan, source) || first_missing(plan, source, elsewhere) != NULL)
		return 0;
	if (source != plan->source)
		strings_printf(&plan->env.notes,
		    "The credentials of %s move here, so every connected client can use it",
		    source->name);
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (is_credential(row) && variables_get(&plan->env.changes, row->name) == NULL &&
		    store(plan, row->name, variables_get(elsewhere, row->name), err) != 0)
			return -1;
	return 0;
}

/* Only a client or a password manager could fill in a reference, so none is stored. */
static bool
is_literal(const char *value)
{
	return value != NULL && !value_is_reference(value) && !setting_is_reference(value);
}

static int
adopt_from_entry_and_shell(struct plan *plan, struct job *job)
{
	const struct strings *env = &plan_old_entry(plan)->env;
	struct strings entry = {0}, shell = {0};

	for (size_t i = 0; i < env->count; i++)
		if (is_literal(variable_value(env->items[i])))
			strings_add(&entry, span_of(env->items[i]));
	for (const struct source *const *source = job->request->sources; *source != NULL; source++)
		if (adopt(plan, *source, &entry, job->err) != 0)
			return -1;
	for (const struct source_setting *row = plan->source->settings; row->name != NULL; row++)
		if (is_literal(environment_get(row->name)))
			variables_set(&shell, row->name, environment_get(row->name));
	return adopt(plan, plan->source, &shell, job->err);
}

/* Clients pass few variables on, so one that only the shell has is stored. */
static int
keep_from_shell(struct plan *plan, const char *name, struct error *err)
{
	if (plan_stored(plan, name) != NULL ||
	    variables_get(&plan_old_entry(plan)->env, name) != NULL ||
	    setting_is_reference(environment_get(name)))
		return 0;
	return store(plan, name, environment_get(name), err);
}

static int
keep_trust(struct plan *plan, struct job *job, const char *name)
{
	const char *own = environment_get(name), *stored = plan_stored(plan, name);

	if (span_of(own).len == 0 || span_is(span_of(stored), own))
		return 0;
	if (stored != NULL)
		warn(job,
		    "This shell sets another %s than the env file, whose value is the one that "
		    "counts for clients. Change it there if it is out of date.",
		    name);
	else if (!path_is_absolute(span_of(own)) && !span_starts(span_of(own), "~/"))
		warn(job,
		    "This shell's %s is not a full path, so a client could not use it. Give the "
		    "full one, and connect again.",
		    name);
	else
		return keep_from_shell(plan, name, job->err);
	return 0;
}

/* With no source named, any that is stored will do: a user may have no getbased account. */
static int
choose_source(struct plan *plan, struct job *job)
{
	const struct connect_request *request = job->request;

	if (is_stored(plan, plan->source))
		return 0;
	for (const struct source *const *source = request->sources; *source != NULL; source++) {
		if (!request->source_named && request->name == NULL &&
		    source_can_connect(*source) && is_stored(plan, *source)) {
			plan->source = *source;
			return 0;
		}
	}
	plan->env.lacks_credentials = true;
	if (plan->source->set_up_by != NULL)
		return fail(job->err, ERR_NOT_CONFIGURED, "%s is not set up yet. Run `%s` first.",
		    plan->source->name, plan->source->set_up_by);
	if (request->source_named)
		return fail(job->err, ERR_NOT_CONFIGURED,
		    "%s is missing. Give each setting as a line of NAME=value on stdin, or run "
		    "this in a terminal to be asked.",
		    first_missing(plan, plan->source, &(struct strings){0}));
	return fail(job->err, ERR_NOT_CONFIGURED,
	    "No token and key are stored yet. Copy the setup command from Settings → Agent Access "
	    "in the getbased app, and give it after --setup, or on stdin with --setup -.");
}

int
plan_credentials(struct plan *plan, struct job *job)
{
	const struct connect_request *request = job->request;

	for (size_t i = 0; i < job->typed.count; i++)
		if (store(plan, string_copy(variable_name(job->typed.items[i])),
		        variable_value(job->typed.items[i]), job->err) != 0)
			return -1;
	for (const char *const *name = trust_settings; *name != NULL; name++)
		if (keep_trust(plan, job, *name) != 0)
			return -1;
	if ((job->setup != NULL && add_setup(plan, job) != 0) ||
	    adopt_from_entry_and_shell(plan, job) != 0 || choose_source(plan, job) != 0)
		return -1;
	if (job->setup != NULL)
		return 0;
	for (const struct source_setting *row = plan->source->settings; row->name != NULL; row++)
		if (is_credential(row) && !row->managed && !row->secret &&
		    keep_from_shell(plan, row->name, job->err) != 0)
			return -1;
	if (request->name == NULL)
		return 0;
	return plan_profile_change(plan, job,
	    &(struct profile_request){
	        .profile = request->profile, .name = request->name, .offline = request->no_verify});
}
