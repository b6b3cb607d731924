/* What may keep a client from working as the user expects, though its entry is sound. */
#include "connect.h"

#include <string.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/environment.h"
#include "getbased/cli/checkup.h"
#include "getbased/cli/sources.h"
#include "getbased/mcp/policy.h"

void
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
