/* Tries a plan: the source on the planned settings, and afterwards the registered command. */
#include "plan.h"

#include "getbased/base/json/read.h"
#include "getbased/base/os/child.h"

#define PATIENCE_MS 30000

#define MESSAGE(rest) SPAN("{\"jsonrpc\":\"2.0\"," rest "}")
#define INITIALIZE \
	MESSAGE( \
	    "\"id\":1,\"method\":\"initialize\",\"params\":{\"protocolVersion\":\"2025-11-25\"," \
	    "\"capabilities\":{},\"clientInfo\":{\"name\":\"connect\",\"version\":\"1\"}}")
#define INITIALIZED MESSAGE("\"method\":\"notifications/initialized\"")
#define LIST_TOOLS MESSAGE("\"id\":2,\"method\":\"tools/list\"")

static const struct entry_plan *
main_entry(const struct plan *plan)
{
	for (size_t i = 0; i < plan->entry_count; i++)
		if (plan->entries[i].old.found)
			return &plan->entries[i];
	return plan->entries;
}

int
verify_source(struct plan *plan, struct job *job)
{
	struct findings *lines = &job->report->lines;
	size_t first = lines->count;
	enum error_kind kind;
	struct call call;

	if (job_start_call(&call, job, plan, main_entry(plan)) != 0)
		return -1;
	if (plan->source->verify(&call, lines) == 0)
		return 0;
	kind = call.error.kind;
	/* Neither a push that is still to come nor another profile's fault keeps a setup out. */
	if (kind == ERR_AWAITING_PUSH ||
	    (plan->env.beside_default && kind != ERR_SETTING && kind != ERR_REFUSED)) {
		plan->awaits_push = kind == ERR_AWAITING_PUSH;
		return 0;
	}
	/* The failure is told once, as the error. */
	if (lines->count > first && lines->items[lines->count - 1].level == FINDING_FAILURE)
		lines->count--;
	*job->err = call.error;
	return -1;
}

/* Sends a request, and counts the items of one member that its result must have. */
static int
ask(struct child *child, struct span request, const char *member, size_t *count, struct error *err)
{
	const cJSON *found;
	struct span line;
	cJSON *reply;

	if (child_ask(child, request, PATIENCE_MS, &line, err) != 0)
		return -1;
	(void)json_parse(line, JSON_LENIENT, &reply); /* without a tree, nothing is found */
	if ((found = json_get(json_get_object(reply, "result"), member)) == NULL)
		return fail(err, ERR_BAD_REPLY,
		    "The program does not answer as an MCP server. Install getbased-mcp again.");
	*count = 0;
	json_for_each (item, found)
		++*count;
	return 0;
}

int
verify_command(const struct plan *plan, struct job *job)
{
	const struct entry *entry = &client_files_main(&plan->files)->entry;
	struct strings env = plan_overrides(job, plan, &entry->env);
	struct child child = {0};
	size_t tools = 0;
	int r = -1;

	if (!entry->found)
		return fail(job->err, ERR_CONFLICT,
		    "%s has written its config again without our entry. Close it and try again.",
		    job->request->client->title);
	if (child_start(&child, (const char *[]){entry->command, ENTRY_ARGUMENT, NULL},
	        (const char *const *)env.items, job->err) == 0 &&
	    ask(&child, INITIALIZE, "serverInfo", &tools, job->err) == 0 &&
	    child_tell(&child, INITIALIZED, job->err) == 0 &&
	    (r = ask(&child, LIST_TOOLS, "tools", &tools, job->err)) == 0)
		say(job, "Started %s, which offers %zu tool%s", entry->command, tools,
		    tools == 1 ? "" : "s");
	child_stop(&child);
	return r;
}
