/* The checks of connect, before it changes anything and after. */
#include "connect.h"

#include <string.h>
#include <unistd.h>

#include "getbased/base/environment.h"
#include "getbased/base/mem.h"
#include "getbased/base/print.h"
#include "getbased/cli/checkup.h"
#include "getbased/cli/sources.h"
#include "getbased/connect/handshake.h"
#include "getbased/mcp/policy.h"
#include "getbased/sources/getbased/envelope.h"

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

static void
print_findings(const struct findings *findings)
{
	for (size_t i = 0; i < findings->count; i++) {
		const struct finding *f = &findings->items[i];

		if (f->level == FINDING_OK)
			print_format(
			    STDOUT_FILENO, "Checked %s: %s\n", f->check, buf_text(&f->message));
		else if (f->level == FINDING_WARNING)
			print_warning("%s: %s", f->check, buf_text(&f->message));
	}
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

static void
warn_of_tool_names(const struct connection *c)
{
	struct findings findings = {0};

	checkup_tool_names(&findings, assignments_get(&c->options, SETTING_DENY_TOOLS));
	print_findings(&findings);
	findings_free(&findings);
}

static void
warn_of_shell(const struct connection *c)
{
	static const char *const proxies[] = {
	    "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"};
	const char *proxy = NULL;
	bool proxy_stored = false;

	for (const struct source_setting *row = c->source->settings; row->name != NULL; row++) {
		const char *own = environment_get(row->name);
		const char *stored = assignments_get(&c->stored, row->name);

		if (is_credential(row) && span_of(own).len > 0 && stored != NULL &&
		    strcmp(own, stored) != 0)
			print_warning("This shell sets another %s, which a client started from it "
			              "would use. Remove it from your shell's profile.",
			    row->name);
	}
	for (size_t i = 0; i < COUNT_OF(proxies); i++) {
		proxy = span_of(environment_get(proxies[i])).len > 0 ? proxies[i] : proxy;
		proxy_stored |= assignments_get(&c->stored, proxies[i]) != NULL;
	}
	if (proxy != NULL && !proxy_stored)
		print_warning("This shell sets %s, which most clients do not pass on. If you need "
		              "the proxy, add that setting to the env file.",
		    proxy);
}

/* A secret that the user has not just replaced may have been another account's. */
static void
warn_of_dropped_secret(const struct connection *c, const struct entry *old)
{
	for (size_t i = 0; i < old->env.count; i++) {
		const char *name = old->env.items[i].name, *own = assignments_get(&old->env, name);

		if (own == NULL || !is_secret_setting(name) ||
		    assignments_get(&c->to_store, name) != NULL ||
		    span_is(span_of(assignments_get(&c->stored, name)), own))
			continue;
		print_warning(
		    "The older entry has a %s that is not the stored one, and connect drops it. If "
		    "%s is to read another account, connect again with that one's credentials.",
		    name, c->client->title);
		return;
	}
}

static void
warn_of_other_env_file(const struct connection *c, const struct entry *old)
{
	struct assignments changes = {0};

	connection_entry_changes(&changes, c, old);
	if (old->found &&
	    !span_equal(span_of(assignments_get(&old->env, "XDG_CONFIG_HOME")),
	        span_of(assignments_get(&changes, "XDG_CONFIG_HOME"))))
		print_warning("This shell's XDG_CONFIG_HOME is not the older entry's, so %s may "
		              "now read another env file. Copy any limits from the earlier one.",
		    c->client->title);
	assignments_free(&changes);
}

void
connection_warn_of_strays(const struct connection *c)
{
	struct findings findings = {0};

	for (size_t i = 0; i < c->files.count; i++)
		checkup_strays(&findings, c->client, &c->files.items[i]);
	print_findings(&findings);
	findings_free(&findings);
}

void
connection_warn(const struct connection *c)
{
	warn_of_tool_names(c);
	warn_of_shell(c);
	warn_of_dropped_secret(c, connection_old_entry(c));
	warn_of_other_env_file(c, connection_old_entry(c));
	connection_warn_of_strays(c);
	if (connection_old_entry(c)->disabled)
		print_warning("The server " ENTRY_NAME
		              " is switched off in %s. Switch it on there.",
		    c->client->title);
}
