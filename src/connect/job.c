/* The settings and the connection on which a source is run while a plan is made. */
#include "plan.h"

#include "clients/places.h"
#include "getbased/base/os/path.h"
#include "getbased/connect/catalog.h"
#include "getbased/protocol/envelope.h"

void
job_open(struct job *job, const struct connect_request *request, struct connect_report *report)
{
	*job = (struct job){request, report, &report->error, .setup = request->setup};
	job->runner = runner_open();
}

void
job_close(struct job *job)
{
	runner_close(&job->runner);
}

int
job_prepare_to_write(struct job *job)
{
	struct env_file file = {0};
	struct error ignored; /* the path is found all the same */

	if (path_check_home(job->err) != 0)
		return -1;
	(void)env_file_read(&file, NULL, &ignored);
	if (!job->request->dry_run && file.snapshot.path.len > 0)
		file_delete_leftovers(file.snapshot.path.data);
	return 0;
}

const char *
plan_stored(const struct plan *plan, const char *name)
{
	const struct env_plan *env = &plan->env;
	bool changes = variables_find(&env->changes, span_of(name)) != NULL;

	return variables_get(changes ? &env->changes : &env->file.variables, name);
}

const struct entry *
plan_old_entry(const struct plan *plan)
{
	static const struct entry none;

	for (size_t i = 0; i < plan->entry_count; i++)
		if (plan->entries[i].old.found)
			return &plan->entries[i].old;
	return plan->entry_count == 0 && plan->files.count > 0
	    ? &client_files_main(&plan->files)->entry
	    : &none;
}

struct strings
entry_plan_variables(const struct entry_plan *entry)
{
	struct strings variables = {0};

	strings_add_all(&variables, &entry->old.env);
	variables_merge(&variables, &entry->change.env);
	return variables;
}

/*
 * The client will not have this shell's variables, so they must not affect the result. Only the
 * client can fill in a reference such as ${PROFILE}, so the checks go without it. A reference in
 * the gateway stays and fails them, or the token would be sent to the default address.
 */
struct strings
plan_overrides(const struct job *job, const struct plan *plan, const struct strings *env)
{
	const struct source_setting *row;
	struct strings overrides = {0};

	for (row = plan->source->settings; row->name != NULL; row++)
		variables_set(&overrides, row->name, "");
	for (size_t i = 0; (row = catalog_at(job->request->sources, i)) != NULL; i++)
		if (row->limit != LIMIT_NONE)
			variables_set(&overrides, row->name, "");
	for (const char *const *name = trust_settings; *name != NULL; name++)
		variables_set(&overrides, *name, "");
	variables_set(&overrides, SETTING_NO_ENV_FILE, "");
	for (size_t i = 0; i < env->count; i++) {
		const char *item = env->items[i];

		if (variable_value(item) != NULL &&
		    (!value_is_reference(item) || span_is(variable_name(item), SETTING_GATEWAY)))
			variables_put(&overrides, item);
	}
	return overrides;
}

int
job_start_call(
    struct call *call, struct job *job, const struct plan *plan, const struct entry_plan *entry)
{
	struct strings env =
	    entry != NULL ? entry_plan_variables(entry) : plan_old_entry(plan)->env;
	struct strings overrides = plan_overrides(job, plan, &env);
	const struct env_file *file = &plan->env.file;
	struct buf text = {0};

	for (const struct source_setting *row = plan->source->settings; row->name != NULL; row++)
		if (entry == NULL &&
		    (is_credential(row) || row->limit == LIMIT_ALLOW_LIST ||
		        row->limit == LIMIT_DENY_LIST))
			variables_set(&overrides, row->name, "");
	settings_set_overrides(job->runner.settings, &overrides);
	*call = call_on(&job->runner);
	call->replies = &job->replies;
	if (env_file_edit(&text, file, &plan->env.changes, job->err) != 0)
		return -1;
	return settings_load_text(
	    job->runner.settings, buf_span(&text), buf_text(&file->snapshot.path), job->err);
}
