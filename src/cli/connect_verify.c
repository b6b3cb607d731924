/* The checks of connect, before it changes anything and after. */
#include "connect.h"

#include <string.h>
#include <unistd.h>

#include "getbased/base/environment.h"
#include "getbased/base/mem.h"
#include "getbased/base/name_filter.h"
#include "getbased/base/print.h"
#include "getbased/cli/sources.h"
#include "getbased/connect/handshake.h"

/* Adds the variables of an entry once connect has changed it, and blanks those that it drops. */
static void
add_entry_env(struct assignments *env, const struct connection *c)
{
	const struct entry *old = connection_old_entry(c);

	assignments_merge(env, &old->env);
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
	for (const struct finding *at = findings->items; at < findings->items + findings->count;
	     at++)
		if (at->level == FINDING_OK)
			print_format(
			    STDOUT_FILENO, "Checked %s: %s\n", at->check, buf_text(&at->message));
		else if (at->level == FINDING_WARNING)
			print_warning("%s: %s", at->check, buf_text(&at->message));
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
		if (findings.count > 0)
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
	assignments_set(&env, "GETBASED_NO_ENV_FILE", NULL);
	assignments_merge(&env, &file->entry.env);
	if ((r = handshake(buf_text(&file->entry.command), &env, &tools, &c->error)) == 0)
		print_format(STDOUT_FILENO, "Started %s, which offers %zu tool%s\n",
		    buf_text(&file->entry.command), tools, tools == 1 ? "" : "s");
	assignments_free(&env);
	return r;
}

static bool
matches_a_tool(struct span pattern)
{
	for (const struct source *const *source = all_sources; *source != NULL; source++)
		for (const struct tool *const *tool = (*source)->tools; *tool != NULL; tool++)
			if (name_matches(pattern, span_of((*tool)->name), false))
				return true;
	return false;
}

static void
warn_of_tool_names(const struct connection *c)
{
	struct span rest = span_of(assignments_get(&c->options, "GETBASED_DENY_TOOLS")), pattern;

	while (name_list_next(&rest, &pattern)) {
		struct buf word = {0};

		buf_add_span(&word, pattern);
		if (!matches_a_tool(pattern))
			print_warning(
			    "%s in --deny-tools matches no tool. `getbased-mcp tools` shows "
			    "their names.",
			    showable_word(buf_text(&word)));
		buf_free(&word);
	}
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
			print_warning(
			    "This shell sets another %s, which a client started from it would "
			    "use. Remove it from your shell's profile.",
			    row->name);
	}
	for (size_t i = 0; i < COUNT_OF(proxies); i++) {
		proxy = span_of(environment_get(proxies[i])).len > 0 ? proxies[i] : proxy;
		proxy_stored |= assignments_get(&c->stored, proxies[i]) != NULL;
	}
	if (proxy != NULL && !proxy_stored)
		print_warning(
		    "This shell sets %s, which most clients do not pass on. If you need the "
		    "proxy, add that setting to the env file.",
		    proxy);
}

void
connection_warn(const struct connection *c)
{
	warn_of_tool_names(c);
	warn_of_shell(c);
	if (connection_old_entry(c)->disabled)
		print_warning("The server " ENTRY_NAME
		              " is switched off in %s. Switch it on there.",
		    c->client->title);
}
