/* The Lens source: its five tools, its settings and its check for doctor. */
#include "getbased/sources.h"

#include "answers.h"
#include "client.h"
#include "getbased/base/json/write.h"
#include "getbased/base/net/url.h"
#include "getbased/mcp/page.h"

#define REVEAL_KEY "GETBASED_REVEAL_LENS_KEY"
#define QUERY_MAX_CHARS 4096
#define USUAL_RESULTS 5
#define MOST_RESULTS 10
#define MODEL_LOAD_SECONDS 50

static int
ask(struct call *call, struct http_request request, cJSON **reply)
{
	struct lens lens;

	return lens_open(&lens, call) == 0 ? lens_exchange(&lens, request, reply) : -1;
}

static int
search(struct call *call)
{
	struct http_request request = {
	    .method = "POST", .url = "/query", .timeout_seconds = MODEL_LOAD_SECONDS};
	long wanted = call_integer(call, "n_results", USUAL_RESULTS);
	struct buf body = {0};
	cJSON *reply = NULL;

	wanted = wanted < 1 ? 1 : wanted > MOST_RESULTS ? MOST_RESULTS : wanted;
	json_begin_object(&body, NULL);
	json_put_integer(&body, "version", 1);
	json_put_string(&body, "query", call_string(call, "query"));
	json_put_integer(&body, "top_k", wanted);
	json_end_object(&body);
	request.body = buf_span(&body);
	if (ask(call, request, &reply) != 0)
		return -1;
	return lens_add_passages(&call->answer.body, reply, (size_t)wanted, &call->error);
}

static const struct tool search_tool = {
    .name = "knowledge_search",
    .title = "Search documents",
    .description = "Passages from the user's own library of papers and notes (Lens), found by "
                   "meaning. Not their labs.",
    .params = {PARAM(.name = "query", .description = "A question or topic.", .required = true,
                   .max_chars = QUERY_MAX_CHARS),
        PARAM(.name = "n_results", .type = PARAM_INTEGER, .description = "1 to 10; default 5."),
        &page_param},
    .has_work = lens_is_set_up,
    .run = search,
};

static int
show(struct call *call, const char *path, int (*add)(struct buf *, const cJSON *, struct error *))
{
	cJSON *reply = NULL;

	if (ask(call, (struct http_request){.url = path}, &reply) != 0)
		return -1;
	return add(&call->answer.body, reply, &call->error);
}

static int
list_libraries(struct call *call)
{
	return show(call, "/libraries", lens_add_libraries);
}

static const struct tool list_tool = {
    .name = "knowledge_list_libraries",
    .title = "Libraries",
    .description = "The Lens libraries, and which one is searched.",
    .params = {&page_param},
    .has_work = lens_is_set_up,
    .run = list_libraries,
};

static int
stats(struct call *call)
{
	return show(call, "/stats", lens_add_stats);
}

static const struct tool stats_tool = {
    .name = "knowledge_stats",
    .title = "Library contents",
    .description = "The active Lens library's documents and chunk counts.",
    .params = {&page_param},
    .has_work = lens_is_set_up,
    .run = stats,
};

static int
activate_library(struct call *call)
{
	const char *id = call_string(call, "library_id");
	struct buf path = {0};
	cJSON *reply = NULL;

	if (url_is_dot_segment(span_of(id)))
		return fail(&call->error, ERR_ARGUMENT,
		    "That is not a library's id. Call knowledge_list_libraries for the ids.");
	buf_add_text(&path, "/libraries/");
	url_add_escaped(&path, span_of(id));
	buf_add_text(&path, "/activate");
	if (ask(call, (struct http_request){.method = "POST", .url = path.data}, &reply) != 0)
		return -1;
	return lens_add_activated(&call->answer.body, reply, id, &call->error);
}

static const struct tool activate_tool = {
    .name = "knowledge_activate_library",
    .title = "Switch library",
    .description = "Sets the Lens library that is searched, for the app too.",
    .params = {PARAM(.name = "library_id", .description = "From knowledge_list_libraries.",
        .required = true)},
    .effect = TOOL_SWITCHES,
    .has_work = lens_is_set_up,
    .run = activate_library,
};

static int
config(struct call *call)
{
	struct lens lens;

	if (lens_open(&lens, call) != 0)
		return -1;
	buf_printf(&call->answer.body,
	    "Lens as a knowledge source in the getbased app:\n\n  URL: %s/query\n",
	    buf_text(&lens.base));
	if (settings_flag(call->settings, REVEAL_KEY))
		buf_printf(&call->answer.body, "  API key: %s\n", buf_text(&lens.key));
	else
		buf_printf(&call->answer.body,
		    "  API key: not shown here; the user copies it from the file %s\n",
		    buf_text(&lens.key_path));
	buf_printf(&call->answer.body, "  top_k: %d", USUAL_RESULTS);
	return 0;
}

static const struct tool config_tool = {
    .name = "getbased_lens_config",
    .title = "Lens settings",
    .description = "What to enter in the getbased app to connect it to Lens.",
    .has_work = lens_is_set_up,
    .run = config,
};

/* Lists the libraries, since a search could wait a minute for the model to load. */
static int
verify(struct call *call, struct findings *findings)
{
	struct buf listing = {0};
	cJSON *reply = NULL;
	struct lens lens;
	int r = 0;

	if (!lens_is_set_up(call->settings))
		return 0;
	if (lens_open(&lens, call) == 0 &&
	    lens_exchange(&lens, (struct http_request){.url = "/libraries"}, &reply) == 0 &&
	    lens_add_libraries(&listing, reply, &call->error) == 0)
		findings_add(findings, FINDING_OK, "lens", "%s answers, and accepts the key in %s",
		    buf_text(&lens.base), buf_text(&lens.key_path));
	else if (lens.lacks_route)
		findings_add(findings, FINDING_WARNING, "lens",
		    "%s answers, but is an older Lens without libraries. Update it to use them.",
		    buf_text(&lens.base));
	else
		r = findings_fail(findings, "lens", &call->error);
	return r;
}

static const struct source_setting settings[] = {
    {.name = LENS_URL},
    {.name = LENS_PORT},
    {.name = LENS_KEY_FILE},
    {.name = LENS_DATA_DIR},
    {.name = REVEAL_KEY},
    {0},
};

static const struct tool *const tools[] = {
    &search_tool,
    &list_tool,
    &activate_tool,
    &stats_tool,
    &config_tool,
    NULL,
};

const struct source lens_source = {
    .name = "lens",
    .settings = settings,
    .tools = tools,
    .instructions = "The knowledge_* tools search the user's own papers and notes in Lens. "
                    "Cite each passage's source.",
    .always_listed = true,
    .verify = verify,
};
