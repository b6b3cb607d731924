/* Starting an entry's command as its client will, to see that it speaks MCP. */
#include "steps.h"

#include <string.h>

#include "getbased/base/json/read.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/child.h"

#define PATIENCE_MS 30000

#define MESSAGE(rest) SPAN("{\"jsonrpc\":\"2.0\"," rest "}")
#define INITIALIZE \
	MESSAGE( \
	    "\"id\":1,\"method\":\"initialize\",\"params\":{\"protocolVersion\":\"2025-11-25\"," \
	    "\"capabilities\":{},\"clientInfo\":{\"name\":\"connect\",\"version\":\"1\"}}")
#define INITIALIZED MESSAGE("\"method\":\"notifications/initialized\"")
#define LIST_TOOLS MESSAGE("\"id\":2,\"method\":\"tools/list\"")

static int
start(struct child *child, const char *command, const struct assignments *env, struct error *err)
{
	const char **settings = mem_calloc(env->count + 1, sizeof(*settings));
	struct buf text = {0};
	int r;

	for (size_t i = 0; i < env->count; i++)
		buf_printf(&text, "%s=%.*s%c", env->items[i].name,
		    SPAN_ARGS(span_of(env->items[i].value)), '\0');
	if (settings == NULL || text.failed || env->failed) {
		r = fail_memory(err);
	} else {
		for (size_t i = 0, at = 0; i < env->count; at += strlen(settings[i++]) + 1)
			settings[i] = text.data + at;
		r = child_start(
		    child, (const char *[]){command, ENTRY_ARGUMENT, NULL}, settings, err);
	}
	mem_free(settings);
	buf_free(&text);
	return r;
}

/* Asks, and counts the items of one member that the result must have. */
static int
ask(struct child *child, struct span question, const char *member, size_t *count, struct error *err)
{
	struct span line;
	const cJSON *found;
	cJSON *reply;

	if (child_ask(child, question, PATIENCE_MS, &line, err) != 0)
		return -1;
	(void)json_parse(line, JSON_LENIENT, &reply); /* without a tree, nothing is found */
	found = json_get(json_get_object(reply, "result"), member);
	*count = 0;
	json_for_each (item, found)
		++*count;
	json_free(reply);
	if (found != NULL)
		return 0;
	return fail(err, ERR_BAD_REPLY,
	    "The program does not answer as an MCP server. Install getbased-mcp again.");
}

int
handshake(const char *command, const struct assignments *env, size_t *tools, struct error *err)
{
	struct child child = {0};
	size_t ignored;
	int r = -1;

	if (start(&child, command, env, err) == 0 &&
	    ask(&child, INITIALIZE, "serverInfo", &ignored, err) == 0 &&
	    child_tell(&child, INITIALIZED, err) == 0)
		r = ask(&child, LIST_TOOLS, "tools", tools, err);
	child_stop(&child);
	return r;
}
