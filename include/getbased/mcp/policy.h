/* The user's rules on which tools may run, and how often. */
#ifndef GETBASED_MCP_POLICY_H
#define GETBASED_MCP_POLICY_H

#include <stdbool.h>

#include "getbased/base/error.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/settings/settings.h"
#include "getbased/mcp/source.h"

#define SETTING_DENY_TOOLS "GETBASED_DENY_TOOLS"
#define SETTING_READ_ONLY "GETBASED_READ_ONLY"
#define SETTING_CALLS_PER_MINUTE "GETBASED_CALLS_PER_MINUTE"

#define POLICY_MAX_CALLS_PER_MINUTE 10000

struct policy {
	const struct settings *settings;
	struct name_filter tools;
	bool read_only;
	long calls_per_minute; /* 0 for no limit */
};

int policy_load(struct policy *policy, const struct settings *settings, struct error *err);

/*
 * Refreshes the settings too. If they cannot be understood no tool will run, but those that read
 * stay listed, so that a call can say what is wrong.
 */
void policy_load_for_listing(struct policy *policy, struct settings *settings);

/* Fails with ERR_REFUSED for a tool that is turned off. */
int policy_permit(const struct policy *policy, const struct tool *tool, struct error *err);
bool policy_lists(const struct policy *policy, const struct tool *tool);

/* A place in the tools of all sources. It starts with only the sources set. */
struct tool_cursor {
	const struct source *const *sources;
	const struct tool *const *tool;
};

/* Moves on to the next tool that is listed. False after the last. */
bool policy_next_tool(const struct policy *policy, struct tool_cursor *at);

/* Counts a call of this process, or fails with ERR_REFUSED and the wait. */
int policy_count_call(const struct policy *policy, struct error *err);

#endif
