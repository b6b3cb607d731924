#include "server.h"

#include <errno.h>
#include <microhttpd.h>
#include <netdb.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <unistd.h>

#include "getbased/base/crypto.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"

#define IDLE_SECONDS 5U
#define STOP_WAIT_MS 6000 /* longer than the verifier may take */
#define STOP_CHECK_MS 10
#define THREAD_STACK_BYTES ((size_t)1 << 20)

/*
 * A body that is too large is read to its end and thrown away, since a browser that is cut off
 * while it sends reports a network error and not our refusal. Beyond this it is cut off.
 */
#define DISCARD_MAX_BYTES (64LL << 20)

static const struct header {
	const char *name, *value;
	unsigned only_status;
} headers[] = {
    {"Access-Control-Allow-Origin", "*", 0},
    {"Access-Control-Allow-Headers", "Authorization, Content-Type", 0},
    {"Access-Control-Allow-Methods", "GET, POST, DELETE, OPTIONS", 0},
    {"Cache-Control", "no-store", 0},
    {"Content-Type", "application/json", 0},
    {"X-Content-Type-Options", "nosniff", 0},
    {"Retry-After", "60", 429},
};

/*
 * An open connection, with a deadline. libmicrohttpd times out only silence, so by itself it would
 * keep a client that sends a byte now and then for ever.
 */
struct client {
	LIST_ENTRY(client) link;
	int socket;
	_Atomic int64_t deadline_ms;
	atomic_bool busy; /* between a request's headers and the end of its reply */
	/* The request so far, which only the connection's own thread touches. */
	struct buf target;
	struct buf body;
	bool body_too_large;
};

struct server {
	const struct api *api;
	struct MHD_Daemon *daemon;
	pthread_mutex_t lock; /* of the list */
	LIST_HEAD(, client) clients;
};

/* A client has this long to send a request, and as long again to take the reply. */
static void
start_clock(struct client *client, const struct api *api)
{
	client->deadline_ms = clock_monotonic_ms() + api->config->request_seconds * INT64_C(1000);
}

static void
forget_request(struct client *client)
{
	buf_free(&client->target);
	buf_free(&client->body);
	client->body_too_large = false;
}

static struct client *
add_client(struct server *server, int socket)
{
	struct client *client = mem_calloc(1, sizeof(*client));

	if (client == NULL)
		return NULL;
	client->socket = socket;
	start_clock(client, server->api);
	pthread_mutex_lock(&server->lock);
	LIST_INSERT_HEAD(&server->clients, client, link);
	pthread_mutex_unlock(&server->lock);
	return client;
}

/* Before its socket is closed. */
static void
remove_client(struct server *server, struct client *client)
{
	if (client == NULL)
		return;
	pthread_mutex_lock(&server->lock);
	LIST_REMOVE(client, link);
	pthread_mutex_unlock(&server->lock);
	forget_request(client);
	mem_free(client);
}

static void
on_connection(void *context, struct MHD_Connection *connection, void **client,
    enum MHD_ConnectionNotificationCode event)
{
	struct server *server = context;
	const union MHD_ConnectionInfo *info;

	if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
		remove_client(server, *client);
		return;
	}
	if ((info = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)) == NULL)
		return;
	if ((*client = add_client(server, info->connect_fd)) == NULL)
		(void)shutdown(info->connect_fd, SHUT_RDWR);
}

/* Keeps the target as it was sent: libmicrohttpd's decoded path would end at a %00. */
static void *
on_request_line(void *context, const char *target, struct MHD_Connection *connection)
{
	const union MHD_ConnectionInfo *info =
	    MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT);
	struct client *client = info != NULL ? info->socket_context : NULL;

	(void)context;
	if (client != NULL) {
		forget_request(client);
		buf_add_span(&client->target, span_of(target));
	}
	return client;
}

static void
on_request_end(void *context, struct MHD_Connection *connection, void **state,
    enum MHD_RequestTerminationCode reason)
{
	struct client *client = *state;

	(void)connection;
	(void)reason;
	if (client == NULL)
		return;
	start_clock(client, ((struct server *)context)->api);
	client->busy = false;
}

struct header_search {
	const char *name;
	struct span value;
};

static enum MHD_Result
match_header(void *context, enum MHD_ValueKind kind, const char *name, const char *value)
{
	struct header_search *search = context;

	(void)kind;
	if (span_equal_nocase(span_of(name), span_of(search->name)))
		search->value = span_of(value);
	return MHD_YES;
}

/* The last of that name, since a proxy adds its own after the client's. */
static struct span
header_value(struct MHD_Connection *connection, const char *name)
{
	struct header_search search = {.name = name};

	if (name != NULL)
		MHD_get_connection_values(connection, MHD_HEADER_KIND, match_header, &search);
	return search.value;
}

static struct span
peer_address(struct MHD_Connection *connection)
{
	const union MHD_ConnectionInfo *info =
	    MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
	const void *address = info != NULL ? info->client_addr : NULL;
	const struct sockaddr_in6 *v6 = address;
	const struct sockaddr_in *v4 = address;

	if (address == NULL)
		return SPAN("");
	if (v4->sin_family == AF_INET6)
		return BYTES(&v6->sin6_addr, sizeof(v6->sin6_addr));
	return BYTES(&v4->sin_addr, sizeof(v4->sin_addr));
}

/* The body becomes the response's. */
static enum MHD_Result
send_reply(struct MHD_Connection *connection, struct api_reply *reply)
{
	struct MHD_Response *response = MHD_create_response_from_buffer_with_free_callback(
	    reply->body.len, reply->body.data, mem_free);
	enum MHD_Result result = MHD_YES;

	if (response == NULL) {
		buf_free(&reply->body);
		return MHD_NO;
	}
	for (size_t i = 0; result == MHD_YES && i < COUNT_OF(headers); i++)
		if (headers[i].only_status == 0 || headers[i].only_status == reply->status)
			result =
			    MHD_add_response_header(response, headers[i].name, headers[i].value);
	if (result == MHD_YES)
		result = MHD_queue_response(connection, reply->status, response);
	MHD_destroy_response(response);
	return result;
}

static enum MHD_Result
answer(const struct api *api, struct MHD_Connection *connection, const char *method,
    struct client *client)
{
	const struct api_request request = {.method = span_of(method),
	    .target = buf_span(&client->target),
	    .authorization = header_value(connection, "Authorization"),
	    .forwarded_for = header_value(connection, api->config->client_header),
	    .peer = peer_address(connection),
	    .body = buf_span(&client->body),
	    .body_too_large = client->body_too_large,
	    .now_ms = clock_unix_ms()};
	struct api_reply reply;

	if (client->target.failed || client->body.failed)
		return MHD_NO;
	/* Waiting for the verifier or the disk is not the client's silence. */
	client->deadline_ms = INT64_MAX;
	MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, 0U);
	api_handle(api, &request, &reply);
	MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, IDLE_SECONDS);
	start_clock(client, api);
	forget_request(client);
	return send_reply(connection, &reply);
}

static void
keep_body(struct client *client, struct span piece, size_t limit)
{
	client->body_too_large |= piece.len > limit - client->body.len;
	if (client->body_too_large)
		buf_free(&client->body);
	else
		buf_add_span(&client->body, piece);
}

/* Called when the headers are in, then for each piece of the body, then once more. */
static enum MHD_Result
on_request(void *context, struct MHD_Connection *connection, const char *path, const char *method,
    const char *version, const char *piece, size_t *piece_len, void **state)
{
	const struct api *api = ((struct server *)context)->api;
	struct client *client = *state;
	long long declared;

	(void)path;
	(void)version;
	if (client == NULL)
		return MHD_NO;
	if (!atomic_exchange(&client->busy, true)) {
		if (!span_to_integer(header_value(connection, "Content-Length"), &declared) ||
		    declared <= DISCARD_MAX_BYTES)
			return MHD_YES;
		client->body_too_large = true;
	} else if (*piece_len > 0) {
		keep_body(client, (struct span){piece, *piece_len}, api->config->max_body);
		*piece_len = 0;
		return MHD_YES;
	}
	return answer(api, connection, method, client);
}

static struct MHD_Daemon *
start_daemon(struct server *server, int listener)
{
	unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;

	/* clang-format off */
	return MHD_start_daemon(flags, 0, NULL, NULL, on_request, server,
	    MHD_OPTION_LISTEN_SOCKET, listener,
	    MHD_OPTION_CONNECTION_LIMIT, (unsigned)server->api->config->max_connections,
	    MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS,
	    MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_BYTES,
	    MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
	    MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,
	    MHD_OPTION_NOTIFY_COMPLETED, on_request_end, server,
	    MHD_OPTION_END);
	/* clang-format on */
}

static int
listen_at(int fd, const struct addrinfo *address, long *port)
{
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	} bound;
	socklen_t len = sizeof(bound);

	if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
	    bind(fd, address->ai_addr, address->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0 ||
	    getsockname(fd, &bound.any, &len) != 0)
		return -1;
	*port = ntohs(address->ai_family == AF_INET6 ? bound.v6.sin6_port : bound.v4.sin_port);
	return 0;
}

/* The port is the configured one, or the free one that the system chose for 0. */
static int
listener_open(int *fd, long *port, const struct config *config, struct error *err)
{
	struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *address;
	char service[sizeof("65535")];
	int r = 0;

	/* The one name that is taken, so that starting never waits for a name server. */
	if (strcmp(config->bind, "localhost") != 0)
		wanted.ai_flags |= AI_NUMERICHOST;
	if (snprintf(service, sizeof(service), "%hu", (unsigned short)config->port) < 0 ||
	    getaddrinfo(config->bind, service, &wanted, &address) != 0)
		return fail(err, ERR_SETTING,
		    "CONTEXT_BIND is not an IP address. Write it as 127.0.0.1 or ::1, "
		    "with no port.");
	if ((*fd = socket(address->ai_family, SOCK_STREAM, 0)) < 0 ||
	    listen_at(*fd, address, port) != 0) {
		r = fail(err, ERR_NETWORK,
		    "Port %ld of %s cannot be listened on (%s). Stop the program that uses it, or "
		    "change CONTEXT_PORT or CONTEXT_BIND.",
		    config->port, config->bind, strerror(errno));
		if (*fd >= 0)
			close(*fd);
	}
	freeaddrinfo(address);
	return r;
}

int
server_start(struct server **server, const struct api *api, long *port, struct error *err)
{
	struct server *new = mem_alloc(sizeof(*new));
	int listener;

	if (new == NULL)
		return fail_memory(err);
	*new = (struct server){.api = api, .lock = PTHREAD_MUTEX_INITIALIZER};
	if (listener_open(&listener, port, api->config, err) == 0) {
		if ((new->daemon = start_daemon(new, listener)) != NULL) {
			*server = new;
			return 0;
		}
		error_format(err, ERR_INTERNAL,
		    "The HTTP server could not start. Check the limits on threads and open files.");
	}
	mem_free(new);
	return -1;
}

/* The connection's own thread then sees the end of its input, and closes it. */
void
server_drop_slow_clients(struct server *server)
{
	int64_t now_ms = clock_monotonic_ms();

	pthread_mutex_lock(&server->lock);
	for (struct client *c = LIST_FIRST(&server->clients); c != NULL; c = LIST_NEXT(c, link))
		if (c->deadline_ms <= now_ms)
			(void)shutdown(c->socket, SHUT_RDWR);
	pthread_mutex_unlock(&server->lock);
}

static bool
is_busy(struct server *server)
{
	bool busy = false;

	pthread_mutex_lock(&server->lock);
	for (struct client *c = LIST_FIRST(&server->clients); c != NULL; c = LIST_NEXT(c, link))
		busy |= c->busy;
	pthread_mutex_unlock(&server->lock);
	return busy;
}

void
server_stop(struct server *server)
{
	int64_t deadline_ms = clock_monotonic_ms() + STOP_WAIT_MS;
	MHD_socket listener = MHD_quiesce_daemon(server->daemon);

	while (is_busy(server) && clock_monotonic_ms() < deadline_ms)
		clock_sleep_ms(STOP_CHECK_MS);
	MHD_stop_daemon(server->daemon);
	if (listener != MHD_INVALID_SOCKET)
		close(listener);
	mem_free(server);
}
