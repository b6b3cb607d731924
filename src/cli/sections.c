/* The command sections: shows what a client is given and what is withheld. */
#include "commands.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/connect/access.h"
#include "getbased/mcp/policy.h"
#include "getbased/sources.h"
#include "sources.h"

static void
add_list(struct buf *out, const char *heading, const struct buf *names)
{
	struct span rest = buf_span(names), name;

	buf_printf(out, "\n%s:%s\n", heading, rest.len == 0 ? " none" : "");
	while (span_next_line(&rest, &name))
		buf_printf(out, "  %.*s\n", SPAN_ARGS(name));
}

static void
add_tools_turned_off(struct buf *out, const struct policy *policy)
{
	const struct policy unrestricted = {.settings = policy->settings};
	struct buf names = {0};

	for (struct tool_cursor at = {all_sources, NULL}; policy_next_tool(&unrestricted, &at);)
		if (!policy_lists(policy, *at.tool))
			buf_printf(&names, "%s\n", (*at.tool)->name);
	if (names.len > 0)
		add_list(out, "Tools turned off", &names);
}

static int
describe(struct buf *out, struct call *call, const struct client *client, const char *profile)
{
	struct section_list list = {0};
	struct policy policy;

	if ((client != NULL
	            ? client_load_settings(call->settings, all_sources, client, &call->error)
	            : settings_refresh(call->settings, &call->error)) != 0 ||
	    policy_load(&policy, call->settings, &call->error) != 0 ||
	    getbased_list_sections(&list, call, profile) != 0)
		return -1;
	buf_printf(out, "Sections of profile %s, for %s\n", list.profile,
	    client != NULL ? client->title : "a client with no limits of its own");
	add_list(out, "Shared", &list.shared);
	add_list(out, "Withheld", &list.withheld);
	add_tools_turned_off(out, &policy);
	return 0;
}

static int
sections(const struct invocation *invocation)
{
	const char *name = option_value(invocation, "client");
	const struct client *client = NULL;
	struct runner runner = {0};
	struct buf out = {0};
	struct error err;
	struct call call;
	int code;

	if (name != NULL && (client = client_find(name, &err)) == NULL)
		return usage_error(invocation, "%s", err.message);
	runner = runner_open();
	call = call_on(&runner);
	code = describe(&out, &call, client, option_value(invocation, "profile")) == 0
	    ? print_result(&out)
	    : print_failure(&call.error);
	runner_close(&runner);
	return code;
}

const struct command sections_command = {
    .name = "sections",
    .summary = "Show which sections are shared and which are withheld",
    .details = "To withhold some from one client:\n"
               "  getbased-mcp connect cursor --withhold genetics,medications",
    .options = {{"client", "CLIENT", "As that client sees them, with its own limits"},
        {"profile", "PROFILE", "Of that profile, not the default one"}},
    .run = sections,
};
