#include "server.h"

#include <fcntl.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <stdio.h>
#include <sys/socket.h>

#include "forward.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/stream.h"
#include "getbased/services/headers.h"

#define MAX_CONNECTIONS 128U
#define IDLE_SECONDS 600U
#define THREAD_STACK_BYTES ((size_t)1 << 20)
#define PIECE_BYTES ((size_t)32 << 10)

/* One connection of the child's. It keeps its own to the vault and the service alive. */
struct client {
	struct runner runner;
	struct gate_request request;
	struct forward forward;
};

static void
end_request(struct client *client)
{
	forward_end(&client->forward);
	gate_request_free(&client->request);
}

static void
on_connection(void *grants, struct MHD_Connection *connection, void **context,
    enum MHD_ConnectionNotificationCode event)
{
	struct client *client = *context;

	(void)grants;
	(void)connection;
	if (event == MHD_CONNECTION_NOTIFY_STARTED) {
		*context = mem_calloc(1, sizeof(*client));
	} else if (client != NULL) {
		end_request(client);
		runner_close(&client->runner);
		mem_free(client);
	}
}

/* Keeps the target as it was sent, since the rules are about what the service will see. */
static void *
on_request_line(void *grants, const char *target, struct MHD_Connection *connection)
{
	const union MHD_ConnectionInfo *info =
	    MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT);
	struct client *client = info != NULL ? info->socket_context : NULL;

	(void)grants;
	if (client != NULL) {
		end_request(client);
		buf_add_span(&client->request.target, span_of(target));
	}
	return client;
}

static void
on_request_end(void *grants, struct MHD_Connection *connection, void **client,
    enum MHD_RequestTerminationCode reason)
{
	(void)grants;
	(void)connection;
	(void)reason;
	if (*client != NULL)
		end_request(*client);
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
	const struct buf *headers = &forward->reply.headers;
	struct MHD_Response *response = body_response(forward);
	struct span rest = buf_span(headers);
	struct buf name = {0};

	for (struct header header; response != NULL && headers_next(&rest, &header);) {
		buf_truncate(&name, 0);
		buf_add_span(&name, header.name);
		if (header.value.len > 0 && !headers_keep_back(headers, header.name) &&
		    !header_is_among(header.name, SPAN("Set-Cookie*, Alt-Svc")))
			(void)MHD_add_response_header(response, buf_text(&name), header.value.data);
	}
	buf_free(&name);
	return response;
}

/* In the form in which most SDKs look for a message. */
static struct MHD_Response *
own_response(const struct forward *forward)
{
	struct MHD_Response *response = NULL;
	char wait[sizeof("-9223372036854775808")];
	struct buf body = {0};

	json_begin_object(&body, NULL);
	json_begin_object(&body, "error");
	json_put_string(&body, "type", "getbased-run");
	json_put_string(&body, "message", forward->call.error.message);
	buf_add_text(&body, "}}\n");
	if (!body.failed)
		response =
		    MHD_create_response_from_buffer(body.len, body.data, MHD_RESPMEM_MUST_COPY);
	buf_free(&body);
	if (response == NULL)
		return NULL;
	(void)MHD_add_response_header(response, "Content-Type", "application/json");
	if (forward->reply.wait_seconds > 0 &&
	    snprintf(wait, sizeof(wait), "%ld", forward->reply.wait_seconds) > 0)
		(void)MHD_add_response_header(response, "Retry-After", wait);
	return response;
}

static enum MHD_Result
answer(struct client *client, const struct grants *grants, struct MHD_Connection *connection)
{
	const union MHD_ConnectionInfo *info =
	    MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD);
	struct gate_request *request = &client->request;
	struct forward *forward = &client->forward;
	struct MHD_Response *response;
	enum MHD_Result result;
	struct error err;

	if (info == NULL || request->target.failed || request->headers.failed ||
	    request->body.failed ||
	    (client->runner.http == NULL && runner_open(&client->runner, &err) != 0))
		return MHD_NO;
	forward->grants = grants;
	forward->runner = &client->runner;
	forward->request = request;
	forward->child_socket = info->connect_fd;
	if (!forward_start(forward) ||
	    (response = forward->own_status != 0 ? own_response(forward)
	                                         : service_response(forward)) == NULL)
		return MHD_NO;
	result = MHD_queue_response(connection,
	    forward->own_status != 0 ? forward->own_status : (unsigned)forward->reply.status,
	    response);
	MHD_destroy_response(response);
	return result;
}

/* Called when the headers are in, then for each piece of the body, then once more. */
static enum MHD_Result
on_request(void *grants, struct MHD_Connection *connection, const char *path, const char *method,
    const char *version, const char *piece, size_t *piece_len, void **client)
{
	struct gate_request *request;

	(void)path;
	(void)version;
	if (*client == NULL)
		return MHD_NO;
	request = &((struct client *)*client)->request;
	if (request->method.len == 0) {
		buf_add_text(&request->method, method);
		MHD_get_connection_values(
		    connection, MHD_HEADER_KIND, keep_header, &request->headers);
		return request->method.len > 0 ? MHD_YES : MHD_NO;
	}
	if (*piece_len == 0)
		return answer(*client, grants, connection);
	/* The rest is read and dropped: a client that is cut off would not see our refusal. */
	request->too_large |= *piece_len > GATE_MAX_BODY_BYTES - request->body.len;
	if (!request->too_large)
		buf_add(&request->body, piece, *piece_len);
	*piece_len = 0;
	return MHD_YES;
}

struct MHD_Daemon *
run_server_start(struct grants *grants, struct error *err)
{
	unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;
	struct sockaddr_in address = {
	    .sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
	socklen_t len = sizeof(address);
	struct MHD_Daemon *server = NULL;
	int listener = socket(AF_INET, SOCK_STREAM, 0);

	if (listener >= 0 && fcntl(listener, F_SETFD, FD_CLOEXEC) == 0 &&
	    bind(listener, (struct sockaddr *)&address, len) == 0 &&
	    listen(listener, SOMAXCONN) == 0 &&
	    getsockname(listener, (struct sockaddr *)&address, &len) == 0 &&
	    snprintf(grants->host, sizeof(grants->host), "127.0.0.1:%hu", ntohs(address.sin_port)) >
	        0)
		/* clang-format off */
		server = MHD_start_daemon(flags, 0, NULL, NULL, on_request, grants,
		    MHD_OPTION_LISTEN_SOCKET, listener,
		    MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
		    MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS,
		    MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_BYTES,
		    MHD_OPTION_NOTIFY_CONNECTION, on_connection, NULL,
		    MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,
		    MHD_OPTION_NOTIFY_COMPLETED, on_request_end, NULL,
		    MHD_OPTION_END);
	/* clang-format on */
	if (server == NULL) {
		fd_close(listener);
		error_format(err, ERR_NETWORK,
		    "No port of 127.0.0.1 can be listened on. Check the limits on threads and open "
		    "files, and that a sandbox allows it.");
	}
	return server;
}

void
run_server_stop(struct MHD_Daemon *server)
{
	MHD_stop_daemon(server);
}
