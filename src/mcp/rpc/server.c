/* The main loop: reads lines from stdin, and serves them or hands them to a worker. */
#include "getbased/mcp/server.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/json/source.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/stream.h"
#include "getbased/base/text/utf8.h"
#include "methods.h"
#include "output.h"
#include "workers.h"

#define CLIENT_CHECK_MS 250

struct server {
	const struct source *const *sources;
	struct runner runner; /* for what needs no network */
	struct workers *workers;
	struct peer handshake;
};

struct server *
server_new(const struct source *const *sources)
{
	struct server *server = mem_calloc(1, sizeof(*server));

	server->runner = runner_open();
	server->workers = workers_new();
	server->sources = sources;
	/* Until a handshake says otherwise, so that one line from a shell is answered. */
	server->handshake.revision = REVISION_NEWEST_LEGACY;
	return server;
}

void
server_free(struct server *server)
{
	workers_free(server->workers);
	runner_close(&server->runner);
	mem_free(server);
}

static int
shake_hands(struct server *server, struct request *request)
{
	struct peer *peer = &request->peer;

	if (request->batch != NULL)
		return request_fail(
		    request, RPC_INVALID_REQUEST, "Send initialize alone, not in a batch.");
	if (!revision_find(json_get_string(request->params, "protocolVersion"), &peer->revision) ||
	    peer->revision > REVISION_NEWEST_LEGACY)
		peer->revision = REVISION_NEWEST_LEGACY;
	peer_describe(peer, json_get(request->params, "clientInfo"),
	    json_get(request->params, "capabilities"));
	server->handshake = *peer;
	return 0;
}

static int
choose_peer(struct server *server, struct request *request)
{
	if (strcmp(request->method, "initialize") == 0)
		return shake_hands(server, request);
	return request_choose_peer(request, &server->handshake);
}

static void
take_message(struct server *server, struct span text, struct batch *batch)
{
	struct request *request = request_new(server->sources);
	enum message_kind kind;

	if (batch != NULL)
		batch_add(batch, request);
	kind = request_parse(request, text);
	if (kind == MESSAGE_NOTIFICATION && strcmp(request->method, "notifications/cancelled") == 0)
		workers_cancel(server->workers, request, text);
	if (kind == MESSAGE_REQUEST && choose_peer(server, request) == 0) {
		/* Some containers forbid threads. There, calls take turns on this one. */
		mem_leave(&request->memory);
		if (method_is_slow(request) && workers_submit(server->workers, request))
			return;
		mem_enter(&request->memory);
		method_serve(request, &server->runner);
	}
	output_finish(request);
}

static void
refuse(struct server *server, struct span line, const char *why)
{
	struct request *request = request_new(server->sources);

	request_salvage_id(request, line);
	request_fail(request, RPC_INVALID_REQUEST, "%s", why);
	output_finish(request);
}

static void
take_batch(struct server *server, struct span line)
{
	cJSON *array;
	bool is_json = json_parse(line, JSON_LENIENT, &array) == JSON_OK;
	int count = cJSON_GetArraySize(array);

	if (!is_json) {
		take_message(server, line, NULL);
	} else if (server->handshake.revision != REVISION_2025_03_26) {
		refuse(server, line,
		    "Only MCP 2025-03-26 has batches. Send each message on a line of its own.");
	} else if (count == 0 || count > BATCH_MAX_MESSAGES) {
		refuse(server, line, "A batch must hold 1 to 100 messages.");
	} else {
		struct batch *batch = batch_new();

		for (struct span element; json_source_next_element(&line, &element);)
			take_message(server, element, batch);
		batch_release(batch);
	}
}

void
server_take_line(struct server *server, struct span line)
{
	struct mem_scope memory = {0};

	span_skip(&line, UTF8_BOM); /* PowerShell's pipes start with a byte-order mark */
	line = span_trim(line);
	mem_enter(&memory);
	if (span_starts(line, "["))
		take_batch(server, line);
	else if (line.len > 0)
		take_message(server, line, NULL);
	mem_release(&memory);
}

/* With nobody left to read the answers, the calls in hand are not worth their wait. */
static void
exit_if_stdout_closed(void)
{
	if (fd_reader_is_gone(FD_OUT))
		_Exit(EXIT_DONE);
}

int
server_run(struct server *server, struct error *err)
{
	struct line_reader input = {.fd = FD_IN, .limit = REQUEST_MAX_BYTES};
	enum line_status status = LINE_READ;
	struct span line;
	int r = 0;

	while (r == 0 && status != LINE_END) {
		status = line_read(
		    &input, workers_busy(server->workers, 0) ? CLIENT_CHECK_MS : -1, &line);
		if (status == LINE_READ)
			server_take_line(server, line);
		else if (status == LINE_TOO_LONG)
			refuse(server, line,
			    "The line is longer than the limit of 4 MiB. Send less in one "
			    "message.");
		else if (status == LINE_FAILED)
			r = fail(err, ERR_FILE,
			    "Standard input cannot be read (%s). Restart the client.",
			    strerror(errno));
		else if (status == LINE_TIMED_OUT)
			exit_if_stdout_closed();
		mem_wipe_thread();
	}
	line_reader_free(&input);
	while (workers_busy(server->workers, CLIENT_CHECK_MS))
		exit_if_stdout_closed();
	return r;
}
