/* The checks of connect, before it changes anything and after. */
#include "connect.h"

#include <string.h>
#include <unistd.h>

#include "getbased/base/print.h"
#include "getbased/connect/handshake.h"
#include "getbased/protocol/envelope.h"

/*
 * Only the client can fill in a reference such as ${PROFILE}, so the checks go without it. One in
 * the gateway stays and fails them, lest the token be sent to the default address instead.
 */
static void
add_known_values(struct assignments *env, const struct assignments *entry_env)
{
	for (size_t i = 0; i < entry_env->count; i++) {
		const struct assignment *item = &entry_env->items[i];

		if (!entry_value_is_reference(item->value) ||
		    strcmp(item->name, SETTING_GATEWAY) == 0)
			assignments_set(env, item->name, item->value);
	}
}

/* Adds the variables of an entry once connect has changed it, and blanks those that it drops. */
static void
add_entry_env(struct assignments *env, const struct connection *c)
{
	const struct entry *old = connection_old_entry(c);

	add_known_values(env, &old->env);
	connection_entry_changes(env, c, old);
}

/* The client will not have this shell's variables, so they must not sway the result. */
static void
blank_source_settings(struct assignments *env, const struct source *source)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		assignments_set(env, row->name, NULL);
}

static int
load_future_settings(struct connection *c, struct settings *settings)
{
	struct assignments env = {0};
	int r;

	blank_source_settings(&env, c->source);
	add_entry_env(&env, c);
	assignments_merge(&env, &c->to_store);
	if ((r = assignments_apply(&env, settings, &c->error)) == 0)
		r = settings_refresh(settings, &c->error);
	assignments_free(&env);
	return r;
}

int
connection_verify(struct connection *c)
{
	struct findings findings = {0};
	struct runner runner;
	int r;

	if (runner_open(&runner, &c->error) != 0)
		return -1;
	if ((r = load_future_settings(c, runner.settings)) == 0) {
		struct call call = call_on(&runner);

		if ((r = c->source->verify(&call, &findings)) != 0)
			c->error = call.error;
		print_findings(&findings);
		call_free(&call);
	}
	findings_free(&findings);
	runner_close(&runner);
	return r;
}

int
connection_try_entry(struct connection *c)
{
	const struct client_file *file;
	struct assignments env = {0};
	size_t tools;
	int r;

	client_files_free(&c->files);
	if (client_files_read(&c->files, c->client, &c->error) != 0)
		return -1;
	if ((file = client_files_registered(&c->files)) == NULL)
		return fail(&c->error, ERR_CONFLICT,
		    "%s has written its config again without our entry. Close it and try again.",
		    c->client->title);
	blank_source_settings(&env, c->source);
	assignments_set(&env, SETTING_NO_ENV_FILE, NULL);
	add_known_values(&env, &file->entry.env);
	if ((r = handshake(buf_text(&file->entry.command), &env, &tools, &c->error)) == 0)
		print_format(STDOUT_FILENO, "Started %s, which offers %zu tool%s\n",
		    buf_text(&file->entry.command), tools, tools == 1 ? "" : "s");
	assignments_free(&env);
	return r;
}
