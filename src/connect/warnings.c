/* What may keep a client from working as the user expects, though its entry is sound. */
#include "steps.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/settings/environment.h"
#include "getbased/connect/catalog.h"
#include "getbased/connect/checkup.h"
#include "getbased/mcp/policy.h"

static void
warn_of_shell(struct connection *c)
{
	static const char *const proxies[] = {
	    "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"};
	const struct source_setting *row;
	const char *proxy = NULL;
	bool proxy_stored = false;

	for (row = c->source->settings; row->name != NULL; row++) {
		const char *own = environment_get(row->name);
		const char *stored = assignments_get(&c->stored, row->name);

		if (is_credential(row) && span_of(own).len > 0 && stored != NULL &&
		    strcmp(own, stored) != 0)
			warn(c,
			    "This shell sets another %s, which a client started from it "
			    "would use. Remove it from your shell's profile.",
			    row->name);
	}
	for (size_t i = 0; (row = catalog_at(c->sources, i)) != NULL; i++)
		if (row->limit != LIMIT_NONE && span_of(environment_get(row->name)).len > 0 &&
		    assignments_find(&c->options, span_of(row->name)) == NULL &&
		    assignments_get(&c->stored, row->name) == NULL &&
		    assignments_get(&client_files_main(&c->files)->entry.env, row->name) == NULL)
			warn(c,
			    "This shell sets %s, which most clients do not pass on. For it to "
			    "hold, put it in the env file or give its flag.",
			    row->name);
	for (size_t i = 0; i < COUNT_OF(proxies); i++) {
		proxy = span_of(environment_get(proxies[i])).len > 0 ? proxies[i] : proxy;
		proxy_stored |= assignments_get(&c->stored, proxies[i]) != NULL;
	}
	if (proxy != NULL && !proxy_stored)
		warn(c,
		    "This shell sets %s, which most clients do not pass on. If you need "
		    "the proxy, add that setting to the env file.",
		    proxy);
}

/* A secret that the user has not just replaced may have been another account's. */
static void
warn_of_dropped_secret(struct connection *c, const struct entry *old)
{
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(c->sources, i)) != NULL; i++) {
		const char *name = row->name, *own = assignments_get(&old->env, name);

		if (own == NULL || !row->secret || assignments_get(&c->to_store, name) != NULL ||
		    span_is(span_of(assignments_get(&c->stored, name)), own))
			continue;
		warn(c,
		    "The older entry has a %s that is not the stored one, and connect drops it. If "
		    "%s is to read another account, connect again with that one's credentials.",
		    name, c->client->title);
		return;
	}
}

static void
warn_of_other_env_file(struct connection *c, const struct entry *old)
{
	struct buf earlier = {0};
	struct error ignored;

	if (assignments_get(&old->env, SETTING_NO_ENV_FILE) != NULL)
		warn(c,
		    "The older entry has " SETTING_NO_ENV_FILE ", and connect drops it, so %s now "
		    "has every source that the env file sets up.",
		    c->client->title);
	else if (variables_other_env_file(&earlier, old, &ignored) == 0 && earlier.len > 0)
		warn(c,
		    "This shell's config folder is not the older entry's, so %s now reads another "
		    "env file than %s. Its entry takes over the limits in that one.",
		    c->client->title, earlier.data);
	buf_free(&earlier);
}

void
warnings_report(struct connection *c)
{
	const struct entry *old = &client_files_main(&c->files)->entry;

	checkup_tool_names(
	    &c->report, c->sources, assignments_get(&c->options, SETTING_DENY_TOOLS));
	warn_of_shell(c);
	warn_of_dropped_secret(c, old);
	warn_of_other_env_file(c, old);
}
