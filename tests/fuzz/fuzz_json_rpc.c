/* Input: the lines that a client sends. */
#include "cli/sources.h"
#include "fuzz.h"
#include "getbased/base/json/source.h"
#include "getbased/mcp/server.h"

int __wrap_fd_write_all(int fd, struct span bytes);

/* The server holds a lock while it writes. */
static struct buf output;

int
__wrap_fd_write_all(int fd, struct span bytes)
{
	require(fd == 1 && span_find(bytes, SPAN("\n")) == bytes.len - 1);
	buf_add_span(&output, bytes);
	mem_lasting(output.data);
	return 0;
}

static void
require_response(const cJSON *response)
{
	const cJSON *error = json_get_object(response, "error");
	long long code;

	require(json_string_is(response, "jsonrpc", "2.0"));
	require((json_get_object(response, "result") == NULL) != (error == NULL));
	if (error != NULL)
		require(json_get_integer(error, "code", &code) &&
		    span_of(json_get_string(error, "message")).len > 0);
}

static size_t
count_responses(void)
{
	struct span rest = buf_span(&output), line;
	size_t count = 0;

	for (cJSON *root; span_next_line(&rest, &line); count++) {
		require(json_parse(line, JSON_LENIENT, &root) == JSON_OK);
		if (cJSON_IsArray(root)) {
			require(json_first(root) != NULL);
			json_for_each (response, root)
				require_response(response);
		} else {
			require_response(root);
		}
		json_free(root);
	}
	return count;
}

/* A well-formed request gets its id back, as it was written. */
static void
require_answered(struct span line)
{
	struct span rest = buf_span(&output), id = json_source_member(line, "id"), response;
	bool answered = true;
	long long number;
	cJSON *root;

	if (json_parse(line, JSON_STRICT, &root) == JSON_OK && id.len > 0 &&
	    json_string_is(root, "jsonrpc", "2.0") && json_get_string(root, "method") != NULL &&
	    (json_get_string(root, "id") != NULL || span_to_integer(id, &number)))
		for (answered = false; !answered && span_next_line(&rest, &response);)
			answered = span_equal(json_source_member(response, "id"), id);
	require(answered);
	json_free(root);
}

void
fuzz_one(struct span input)
{
	bool may_cancel = contains(input, SPAN("cancelled")) || contains(input, SPAN("\\u"));
	struct span rest = input, line;
	struct server *server;
	size_t lines = 0;

	serve_context(SPAN("[section:iron]\n## Iron\n"
	                   "- Ferritin: 2026-08-17: 19 µg/l (ref: 30–150, status: low)\n"
	                   "[/section:iron]\n"));
	server = server_new(all_sources);
	for (; span_next_line(&rest, &line); lines++)
		server_take_line(server, line);
	server_free(server);

	require(count_responses() <= lines);
	require_no_secret(buf_span(&output));
	for (rest = input; !may_cancel && span_next_line(&rest, &line);)
		require_answered(line);
	buf_free(&output);
}
