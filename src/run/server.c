/* Takes the command's requests from libmicrohttpd, and gives it the replies. */
#include "server.h"

#include <microhttpd.h>
#include <stdio.h>

#include "forward.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/services/headers.h"
#include "links.h"
#include "listener.h"

#define IDLE_SECONDS 600U
#define THREAD_STACK_BYTES ((size_t)1 << 20)
#define PIECE_BYTES ((size_t)32 << 10)

/* One connection of the command's. Its runner keeps those to the vault and the service alive. */
struct peer {
	struct runner runner;
	struct mem_scope memory; /* of the current request */
	struct child_request request;
	struct forward forward;
};

static void
end_request(struct peer *peer)
{
	forward_end(&peer->forward);
	mem_release(&peer->memory);
	peer->request = (struct child_request){0};
}

static void
on_connection(void *grants, struct MHD_Connection *connection, void **context,
    enum MHD_ConnectionNotificationCode event)
{
	struct peer *peer = *context;

	(void)grants;
	(void)connection;
	if (event == MHD_CONNECTION_NOTIFY_STARTED) {
		*context = mem_lasting(mem_calloc(1, sizeof(*peer)));
	} else if (peer != NULL) {
		end_request(peer);
		runner_close(&peer->runner);
		mem_free(peer);
		listener_release();
	}
}

/* Keeps the target as it was sent, since the rules are about what the service will see. */
static void *
on_request_line(void *grants, const char *target, struct MHD_Connection *connection)
{
	const union MHD_ConnectionInfo *info =
	    MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT);
	struct peer *peer = info != NULL ? info->socket_context : NULL;

	(void)grants;
	if (peer != NULL) {
		end_request(peer);
		mem_enter(&peer->memory);
		buf_add_span(&peer->request.target, span_of(target));
		mem_leave(&peer->memory);
	}
	return peer;
}

static void
on_request_end(void *grants, struct MHD_Connection *connection, void **peer,
    enum MHD_RequestTerminationCode reason)
{
	(void)grants;
	(void)connection;
	(void)reason;
	if (*peer != NULL)
		end_request(*peer);
}

static enum MHD_Result
keep_header(void *headers, enum MHD_ValueKind kind, const char *name, const char *value)
{
	(void)kind;
	headers_add(headers, (struct header){span_of(name), span_of(value)});
	return MHD_YES;
}

static ssize_t
read_body(void *forward, uint64_t position, char *bytes, size_t len)
{
	ptrdiff_t got = forward_read(forward, bytes, len);

	(void)position;
	if (got < 0)
		return MHD_CONTENT_READER_END_WITH_ERROR;
	return got > 0 ? got : MHD_CONTENT_READER_END_OF_STREAM;
}

static struct MHD_Response *
body_response(struct forward *forward)
{
	char unused;

	if (forward->reply.status != MHD_HTTP_NO_CONTENT &&
	    forward->reply.status != MHD_HTTP_NOT_MODIFIED)
		return MHD_create_response_from_callback(
		    MHD_SIZE_UNKNOWN, PIECE_BYTES, read_body, forward, NULL);
	/* These must not have even an empty chunk. The wait keeps them from ending as cancelled. */
	(void)forward_read(forward, &unused, 1);
	return MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
}

/* A header that libmicrohttpd does not take, such as an empty one, is left out. */
static struct MHD_Response *
service_response(struct forward *forward)
{
	const struct grant *grant = child_request_grant(forward->request, forward->grants);
	const struct buf *headers = &forward->reply.headers;
	struct MHD_Response *response = body_response(forward);
	struct span rest = buf_span(headers);

	for (struct header header; response != NULL && headers_next(&rest, &header);) {
		struct buf name = {0}, value = {0};

		if (header.value.len == 0 || headers_is_per_connection(headers, header.name) ||
		    header_is_among(header.name, SPAN("Set-Cookie*, Alt-Svc")))
			continue;
		buf_add_span(&name, header.name);
		links_add_header_value(&value, header, grant, forward->grants->host);
		(void)MHD_add_response_header(response, name.data, value.data);
	}
	return response;
}

/* Our own refusal, in the form in which most SDKs look for a message. */
static struct MHD_Response *
own_response(const struct forward *forward)
{
	struct MHD_Response *response;
	char wait[sizeof("-9223372036854775808")];
	struct buf body = {0};

	json_begin_object(&body, NULL);
	json_begin_object(&body, "error");
	json_put_string(&body, "type", "getbased-run");
	json_put_string(&body, "message", forward->call.error.message);
	buf_add_text(&body, "}}\n");
	response = MHD_create_response_from_buffer(body.len, body.data, MHD_RESPMEM_MUST_COPY);
	if (response == NULL)
		return NULL;
	(void)MHD_add_response_header(response, "Content-Type", "application/json");
	if (forward->reply.wait_seconds > 0 &&
	    snprintf(wait, sizeof(wait), "%ld", forward->reply.wait_seconds) > 0)
		(void)MHD_add_response_header(response, "Retry-After", wait);
	return response;
}

static enum MHD_Result
answer(struct peer *peer, const struct grants *grants, struct MHD_Connection *connection)
{
	const union MHD_ConnectionInfo *info =
	    MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD);
	struct child_request *request = &peer->request;
	struct forward *forward = &peer->forward;
	struct MHD_Response *response;
	enum MHD_Result result;

	if (info == NULL)
		return MHD_NO;
	if (peer->runner.http == NULL)
		peer->runner = runner_open();
	forward->grants = grants;
	forward->runner = &peer->runner;
	forward->request = request;
	forward->child_socket = info->connect_fd;
	if (!forward_start(forward) ||
	    (response = forward->own_status != 0 ? own_response(forward)
	                                         : service_response(forward)) == NULL)
		return MHD_NO;
	if (listener_is_crowded())
		(void)MHD_add_response_header(response, "Connection", "close");
	result = MHD_queue_response(connection,
	    forward->own_status != 0 ? forward->own_status : (unsigned)forward->reply.status,
	    response);
	MHD_destroy_response(response);
	return result;
}

/* Called when the headers are in, then for each piece of the body, then once more. */
static enum MHD_Result
on_request(void *grants, struct MHD_Connection *connection, const char *path, const char *method,
    const char *version, const char *piece, size_t *piece_len, void **context)
{
	struct peer *peer = *context;
	enum MHD_Result result = MHD_YES;
	struct child_request *request;

	(void)path;
	(void)version;
	if (peer == NULL)
		return MHD_NO;
	request = &peer->request;
	mem_enter(&peer->memory);
	if (request->method.len == 0) {
		buf_add_text(&request->method, method);
		MHD_get_connection_values(
		    connection, MHD_HEADER_KIND, keep_header, &request->headers);
		result = request->method.len > 0 ? MHD_YES : MHD_NO;
	} else if (*piece_len == 0) {
		result = answer(peer, grants, connection);
	} else {
		/* The excess is read and dropped: a client that is cut off would miss our refusal.
		 */
		request->too_large |= *piece_len > RUN_MAX_BODY_BYTES - request->body.len;
		if (!request->too_large)
			buf_add(&request->body, piece, *piece_len);
		*piece_len = 0;
	}
	mem_leave(&peer->memory);
	return result;
}

struct MHD_Daemon *
run_server_start(struct grants *grants, struct error *err)
{
	unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD |
	    MHD_USE_ITC | MHD_USE_NO_LISTEN_SOCKET;
	unsigned short port = listener_open();
	struct MHD_Daemon *server = NULL;

	if (port != 0 && snprintf(grants->host, sizeof(grants->host), "127.0.0.1:%hu", port) > 0)
		/* clang-format off */
		server = MHD_start_daemon(flags, 0, NULL, NULL, on_request, grants,
		    MHD_OPTION_CONNECTION_LIMIT, 2 * LISTENER_MAX_CONNECTIONS,
		    MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS,
		    MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_BYTES,
		    MHD_OPTION_NOTIFY_CONNECTION, on_connection, NULL,
		    MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,
		    MHD_OPTION_NOTIFY_COMPLETED, on_request_end, NULL,
		    MHD_OPTION_END);
	/* clang-format on */
	if (server != NULL && listener_start(server))
		return server;
	if (server != NULL)
		MHD_stop_daemon(server);
	error_format(err, ERR_NETWORK,
	    "No port of 127.0.0.1 can be listened on. Check the limits on threads and open files, "
	    "and that a sandbox allows it.");
	return NULL;
}

void
run_server_stop(struct MHD_Daemon *server)
{
	listener_close();
	MHD_stop_daemon(server);
}
