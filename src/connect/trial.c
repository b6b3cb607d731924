/* Running a source, and then the registered command, on the settings that the client will have. */
#include "steps.h"

#include <string.h>

#include "getbased/connect/catalog.h"
#include "getbased/protocol/envelope.h"

/*
 * The client will not have this shell's variables, so they must not sway the result. Only the
 * client can fill in a reference such as ${PROFILE}, so the checks go without it. One in the
 * gateway stays and fails them, lest the token be sent to the default address instead.
 */
static void
add_known_values(struct assignments *env, const struct source *source, const struct entry *entry)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		assignments_set(env, row->name, NULL);
	for (const char *const *name = trust_settings; *name != NULL; name++)
		assignments_set(env, *name, NULL);
	for (size_t i = 0; i < entry->env.count; i++) {
		const struct assignment *item = &entry->env.items[i];

		if (!value_is_reference(item->value) || strcmp(item->name, SETTING_GATEWAY) == 0)
			assignments_set(env, item->name, item->value);
	}
}

/* With only_stored, no credential comes from the entry. Close the runner after a failure too. */
static int
open_runner(struct runner *runner, struct connection *c, bool only_stored)
{
	const struct client_file *file = client_files_main(&c->files);
	struct assignments env = {0};
	int r;

	add_known_values(&env, c->source, file != NULL ? &file->entry : &(struct entry){0});
	assignments_set(&env, SETTING_STACK_MANAGED, "1");
	assignments_set(&env, SETTING_NO_ENV_FILE, NULL);
	r = file != NULL ? variables_change(&env, c, file) : 0;
	for (const struct source_setting *row = c->source->settings; row->name != NULL; row++)
		if (only_stored && is_credential(row))
			assignments_set(&env, row->name, NULL);
	assignments_merge(&env, &c->to_store);
	if (r == 0 && (r = runner_open(runner, &c->error)) == 0 &&
	    (r = assignments_apply(&env, runner->settings, &c->error)) == 0)
		r = settings_refresh(runner->settings, &c->error);
	assignments_free(&env);
	return r;
}

int
trial_change_credentials(struct connection *c, const char *forgotten)
{
	const struct credentials setup = {buf_text(&c->setup.token), buf_text(&c->setup.key),
	    c->setup.gateway.len > 0 ? c->setup.gateway.data : NULL};
	const struct profile_request request = {.setup = forgotten == NULL ? &setup : NULL,
	    .profile = forgotten,
	    .forget = forgotten != NULL,
	    .offline = c->no_verify};
	struct credentials_change change = {0};
	struct runner runner = {0};
	int r = open_runner(&runner, c, true);

	if (r == 0) {
		struct call call = call_on(&runner);

		r = c->source->change_profiles(&call, &request, &change);
		for (size_t i = 0; r == 0 && i < change.variables.count; i++)
			changes_store(c, string_copy(variable_name(change.variables.items[i])),
			    variable_value(change.variables.items[i]));
		for (size_t i = 0; r == 0 && i < change.notes.count; i++)
			buf_printf(&c->stored_notes, "%s\n", change.notes.items[i]);
		if (r != 0)
			c->error = call.error;
		c->beside_default = change.beside_default;
		call_free(&call);
	}
	runner_close(&runner);
	return r;
}

int
trial_verify(struct connection *c)
{
	size_t first = c->report.count;
	struct runner runner = {0};
	int r = open_runner(&runner, c, false);

	if (r == 0) {
		struct call call = call_on(&runner);

		if ((r = c->source->verify(&call, &c->report)) != 0)
			c->error = call.error;
		/* A default profile that has stopped working must not keep another one out. */
		if (c->beside_default && call.error.kind != ERR_SETTING &&
		    call.error.kind != ERR_REFUSED && call.error.kind != ERR_MEMORY)
			r = 0;
		call_free(&call);
	}
	/* The failure that ends the job is told once, as its error. */
	if (r != 0 && c->report.count > first &&
	    c->report.items[c->report.count - 1].level == FINDING_FAILURE)
		buf_free(&c->report.items[--c->report.count].message);
	runner_close(&runner);
	return r;
}

int
trial_start(struct connection *c)
{
	const struct entry *entry = &client_files_main(&c->files)->entry;
	struct assignments env = {0};
	size_t tools;
	int r;

	if (!entry->found)
		return fail(&c->error, ERR_CONFLICT,
		    "%s has written its config again without our entry. Close it and try again.",
		    c->client->title);
	assignments_set(&env, SETTING_NO_ENV_FILE, NULL);
	add_known_values(&env, c->source, entry);
	if ((r = handshake(buf_text(&entry->words), &env, &tools, &c->error)) == 0)
		say(c, "Started %s, which offers %zu tool%s", buf_text(&entry->words), tools,
		    tools == 1 ? "" : "s");
	assignments_free(&env);
	return r;
}
