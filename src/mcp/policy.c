/* Decides which tools are listed and may run, and limits the rate of calls. */
#include "getbased/mcp/policy.h"

#include <pthread.h>

#include "getbased/base/text/date.h"

#define MINUTE_MS 60000

/* When the latest counted calls began, in a ring. */
static pthread_mutex_t calls_lock = PTHREAD_MUTEX_INITIALIZER;
static int64_t call_times[POLICY_MAX_CALLS_PER_MINUTE];
static size_t call_count;

int
policy_load(struct policy *policy, const struct settings *settings, struct error *err)
{
	*policy = (struct policy){.settings = settings};
	if (name_filter_load(&policy->tools, settings, NULL, SETTING_DENY_TOOLS, err) != 0 ||
	    settings_flag_in_any_layer(settings, SETTING_READ_ONLY, &policy->read_only, err) != 0)
		return -1;
	return settings_min_of_layers(settings, SETTING_CALLS_PER_MINUTE, 1,
	    POLICY_MAX_CALLS_PER_MINUTE, &policy->calls_per_minute, err);
}

void
policy_load_for_listing(struct policy *policy, struct settings *settings)
{
	struct error ignored;
	bool read = settings_refresh(settings, &ignored) == 0;

	if (policy_load(policy, settings, &ignored) != 0 || !read)
		policy->read_only = true;
}

/* Returns the setting that keeps the tool from running, or NULL. */
static const char *
blocking_setting(const struct policy *policy, const struct tool *tool)
{
	if (name_filter_denies(&policy->tools, span_of(tool->name)))
		return SETTING_DENY_TOOLS;
	if (policy->read_only && tool->effect != TOOL_READS)
		return SETTING_READ_ONLY;
	if (tool->grant != NULL && !settings_flag(policy->settings, tool->grant))
		return tool->grant;
	return NULL;
}

bool
policy_lists(const struct policy *policy, const struct tool *tool)
{
	return blocking_setting(policy, tool) == NULL;
}

bool
policy_next_tool(const struct policy *policy, struct tool_cursor *at)
{
	for (; *at->sources != NULL; at->sources++, at->tool = NULL) {
		if (!source_is_listed(*at->sources, policy->settings))
			continue;
		for (at->tool = at->tool != NULL ? at->tool + 1 : (*at->sources)->tools;
		     *at->tool != NULL; at->tool++)
			if (policy_lists(policy, *at->tool) &&
			    ((*at->tool)->has_work == NULL ||
			        (*at->tool)->has_work(policy->settings)))
				return true;
	}
	return false;
}

int
policy_permit(const struct policy *policy, const struct tool *tool, struct error *err)
{
	const char *setting = blocking_setting(policy, tool);

	if (setting == NULL)
		return 0;
	return fail(err, ERR_REFUSED,
	    "The call was refused: the user's settings turn %s off for this client. Do without it, "
	    "or ask the user, who alone may %s %s%s.",
	    tool->name, setting == tool->grant ? "set" : "change", setting,
	    setting == tool->grant ? "=1" : "");
}

int
policy_count_call(const struct policy *policy, struct error *err)
{
	size_t limit = (size_t)policy->calls_per_minute;
	int64_t now, wait_ms = 0;

	if (limit == 0)
		return 0;
	pthread_mutex_lock(&calls_lock);
	now = clock_monotonic_ms();
	if (call_count >= limit)
		wait_ms = call_times[(call_count - limit) % POLICY_MAX_CALLS_PER_MINUTE] +
		    MINUTE_MS - now;
	if (wait_ms <= 0)
		call_times[call_count++ % POLICY_MAX_CALLS_PER_MINUTE] = now;
	pthread_mutex_unlock(&calls_lock);
	if (wait_ms <= 0)
		return 0;
	return fail(err, ERR_REFUSED,
	    "The call was refused: the user limits this client's calls to %zu a minute "
	    "(GETBASED_CALLS_PER_MINUTE). Wait %d seconds, then try again.",
	    limit, (int)((wait_ms + 999) / 1000));
}
