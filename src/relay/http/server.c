/* Turns libmicrohttpd's connections into requests for api.c, and drops slow clients. */
#include "server.h"

#include <microhttpd.h>
#include <pthread.h>
#include <stdatomic.h>

#include "api.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/server.h"
#include "relay/log.h"

#define CHECK_CLIENTS_MS 1000
#define SWEEP_MS 60000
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
	struct client *next, **link; /* link is the pointer that points here */
	intptr_t socket;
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
	pthread_t timer;
	pthread_mutex_t lock; /* of all below */
	pthread_cond_t wake_timer;
	struct client *clients;
	bool timer_sleeps; /* until the next sweep, as it found no client to watch */
	bool stopping;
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
add_client(struct server *server, intptr_t socket)
{
	struct client *client = mem_lasting(mem_calloc(1, sizeof(*client)));

	client->socket = socket;
	start_clock(client, server->api);
	pthread_mutex_lock(&server->lock);
	if ((client->next = server->clients) != NULL)
		client->next->link = &client->next;
	client->link = &server->clients;
	server->clients = client;
	if (server->timer_sleeps)
		pthread_cond_signal(&server->wake_timer);
	pthread_mutex_unlock(&server->lock);
	return client;
}

/* libmicrohttpd calls for this before it closes the socket. */
static void
remove_client(struct server *server, struct client *client)
{
	if (client == NULL)
		return;
	pthread_mutex_lock(&server->lock);
	if ((*client->link = client->next) != NULL)
		client->next->link = client->link;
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
	if ((info = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)) != NULL)
		*client = add_client(server, (intptr_t)info->connect_fd);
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

/* The last header of that name, since a proxy adds its own after the client's. */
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

	return socket_address_bytes(info != NULL ? info->client_addr : NULL);
}

/* The response takes over the body, and frees it. */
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
	    .host = header_value(connection, "Host"),
	    .authorization = header_value(connection, "Authorization"),
	    .forwarded_for = header_value(connection, api->config->client_header),
	    .peer = peer_address(connection),
	    .body = buf_span(&client->body),
	    .body_too_large = client->body_too_large,
	    .now_ms = clock_unix_ms()};
	struct api_reply reply;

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
start_daemon(struct server *server, intptr_t listener)
{
	unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC;

	/* clang-format off */
	return MHD_start_daemon(flags, 0, NULL, NULL, on_request, server,
	    MHD_OPTION_LISTEN_SOCKET, (MHD_socket)listener,
	    MHD_OPTION_CONNECTION_LIMIT, (unsigned)server->api->config->max_connections,
	    MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS,
	    MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_BYTES,
	    MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
	    MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,
	    MHD_OPTION_NOTIFY_COMPLETED, on_request_end, server,
	    MHD_OPTION_END);
	/* clang-format on */
}

/* The connection's own thread then sees the end of its input, and closes it. */
static void
drop_slow_clients(struct server *server, int64_t now_ms)
{
	for (struct client *client = server->clients; client != NULL; client = client->next)
		if (client->deadline_ms <= now_ms)
			socket_shut_down(client->socket);
}

static void
sleep_unless_woken(struct server *server, int64_t ms)
{
	int64_t until_ms = clock_unix_ms() + ms;
	const struct timespec until = {
	    (time_t)(until_ms / 1000), (long)(until_ms % 1000) * 1000000};

	(void)pthread_cond_timedwait(&server->wake_timer, &server->lock, &until);
}

/* The thread that watches the clock. With no client connected, it wakes only to sweep. */
static void *
run_timer(void *context)
{
	struct server *server = context;
	/* A personal relay may have had tokens forgotten while it was stopped. */
	int64_t sweep_at_ms = server->api->config->personal ? 0 : clock_monotonic_ms() + SWEEP_MS;

	pthread_mutex_lock(&server->lock);
	while (!server->stopping) {
		int64_t now_ms = clock_monotonic_ms();

		if (now_ms >= sweep_at_ms) {
			pthread_mutex_unlock(&server->lock);
			api_sweep(server->api, clock_unix_ms());
			sweep_at_ms = clock_monotonic_ms() + SWEEP_MS;
			pthread_mutex_lock(&server->lock);
			continue;
		}
		drop_slow_clients(server, now_ms);
		server->timer_sleeps = server->clients == NULL;
		sleep_unless_woken(
		    server, server->timer_sleeps ? sweep_at_ms - now_ms : CHECK_CLIENTS_MS);
	}
	pthread_mutex_unlock(&server->lock);
	return NULL;
}

static void
stop_timer(struct server *server)
{
	pthread_mutex_lock(&server->lock);
	server->stopping = true;
	pthread_cond_signal(&server->wake_timer);
	pthread_mutex_unlock(&server->lock);
	pthread_join(server->timer, NULL);
}

static int
fail_to_listen(const struct config *config, const struct error *cause, struct error *err)
{
	if (cause->kind == ERR_SETTING)
		return fail(err, ERR_SETTING,
		    "CONTEXT_BIND is not an IP address. Write it as 127.0.0.1 or ::1, "
		    "with no port.");
	return fail(err, ERR_NETWORK,
	    "Port %ld of %s cannot be listened on (%s). Stop the program that uses it, or change "
	    "CONTEXT_PORT or CONTEXT_BIND.",
	    config->port, config->bind, cause->message);
}

static int
start(struct server *server, long *port, struct error *err)
{
	struct error cause;
	intptr_t listener;

	if (socket_listen(&listener, server->api->config->bind, port, &cause) != 0)
		return fail_to_listen(server->api->config, &cause, err);
	if (pthread_create(&server->timer, NULL, run_timer, server) == 0) {
		if ((server->daemon = start_daemon(server, listener)) != NULL)
			return 0;
		stop_timer(server);
	}
	return fail(err, ERR_INTERNAL,
	    "The HTTP server could not start. Check the limits on threads and open files.");
}

static bool
is_busy(struct server *server)
{
	bool busy = false;

	pthread_mutex_lock(&server->lock);
	for (struct client *client = server->clients; client != NULL; client = client->next)
		busy |= client->busy;
	pthread_mutex_unlock(&server->lock);
	return busy;
}

static void
stop(struct server *server)
{
	int64_t deadline_ms = clock_monotonic_ms() + STOP_WAIT_MS;
	MHD_socket listener;

	log_line("%s", "stopping");
	listener = MHD_quiesce_daemon(server->daemon);
	while (is_busy(server) && clock_monotonic_ms() < deadline_ms)
		clock_sleep_ms(STOP_CHECK_MS);
	stop_timer(server);
	MHD_stop_daemon(server->daemon);
	if (listener != MHD_INVALID_SOCKET)
		socket_close((intptr_t)listener);
}

int
server_run(const struct config *config, void (*announce)(const struct config *, long port),
    struct error *err)
{
	struct api api = {0};
	struct server server = {
	    .api = &api, .lock = PTHREAD_MUTEX_INITIALIZER, .wake_timer = PTHREAD_COND_INITIALIZER};
	long port = config->port;
	int r = -1;

	if (stop_request_hold(err) == 0 && api_open(&api, config, err) == 0 &&
	    (r = start(&server, &port, err)) == 0) {
		announce(config, port);
		stop_request_wait();
		stop(&server);
	}
	api_close(&api);
	return r;
}
