#include "commands.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/connect/checkup.h"
#include "getbased/mcp/policy.h"
#include "shell.h"
#include "sources.h"
#include "sources/getbased/tools/profile_data.h"

static void
add_list(struct buf *out, const char *heading, const struct buf *names)
{
	struct span rest = buf_span(names), name;

	buf_printf(out, "\n%s:%s\n", heading, rest.len == 0 ? " none" : "");
	while (span_next_line(&rest, &name))
		buf_printf(out, "  %.*s\n", SPAN_ARGS(name));
	out->failed |= names->failed;
}

static void
add_tools_turned_off(struct buf *out, const struct policy *policy)
{
	const struct policy unrestricted = {.settings = policy->settings};
	struct buf names = {0};

	for (struct tool_cursor at = {all_sources, NULL}; policy_next_tool(&unrestricted, &at);)
		if (!policy_lists(policy, *at.tool))
			buf_printf(&names, "%s\n", (*at.tool)->name);
	if (names.len > 0 || names.failed)
		add_list(out, "Tools turned off", &names);
	buf_free(&names);
}

static int
describe(struct buf *out, struct call *call, const struct client *client, const char *profile)
{
	struct profile_data data = {0};
	struct buf shared = {0};
	struct policy policy;
	int r = -1;

	if (policy_load(&policy, call->settings, &call->error) == 0 &&
	    (r = profile_data_open(&data, call, profile)) == 0) {
		buf_printf(out, "Sections of profile %s, for %s\n", data.push.profile,
		    client != NULL ? client->title : "a client with no limits of its own");
		context_add_names(&shared, &data.context);
		add_list(out, "Shared", &shared);
		add_list(out, "Withheld", &data.withheld);
		add_tools_turned_off(out, &policy);
	}
	buf_free(&shared);
	profile_data_close(&data);
	return r;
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
	if (checkup_open_as(&runner, client, &err) != 0) {
		code = print_failure(&err);
	} else {
		call = call_on(&runner);
		code = describe(&out, &call, client, option_value(invocation, "profile")) == 0
		    ? print_result(&out)
		    : print_failure(&call.error);
		call_free(&call);
	}
	runner_close(&runner);
	return code;
}

const struct command sections_command = {
    .name = "sections",
    .summary = "Show which sections are shared and which are withheld",
    .details = "To withhold some from one client:\n"
               "  getbased-mcp connect cursor --deny-sections genetics,loveLife",
    .options = {{"client", "CLIENT", "As that client sees them, with its own limits"},
        {"profile", "ID", "Of that profile, not the default one"}},
    .run = sections,
};
