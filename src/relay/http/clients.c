#include "getbased/relay/http/clients.h"

#include <sys/socket.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"

struct client *
client_add(struct clients *clients, int socket)
{
	struct client *client = mem_calloc(1, sizeof(*client));

	if (client == NULL)
		return NULL;
	client->all = clients;
	client->socket = socket;
	client_start_clock(client);
	pthread_mutex_lock(&clients->lock);
	LIST_INSERT_HEAD(&clients->open, client, link);
	pthread_mutex_unlock(&clients->lock);
	return client;
}

void
client_remove(struct client *client)
{
	if (client == NULL)
		return;
	pthread_mutex_lock(&client->all->lock);
	LIST_REMOVE(client, link);
	pthread_mutex_unlock(&client->all->lock);
	client_forget_request(client);
	mem_free(client);
}

void
client_start_clock(struct client *client)
{
	client->deadline_ms = clock_monotonic_ms() + client->all->allowed_ms;
}

void
client_stop_clock(struct client *client)
{
	client->deadline_ms = INT64_MAX;
}

void
client_forget_request(struct client *client)
{
	buf_free(&client->target);
	buf_free(&client->body);
	client->body_too_large = false;
}

/* The connection's own thread then sees the end of its input, and closes it. */
void
clients_drop_late(struct clients *clients)
{
	int64_t now_ms = clock_monotonic_ms();

	pthread_mutex_lock(&clients->lock);
	for (struct client *c = LIST_FIRST(&clients->open); c != NULL; c = LIST_NEXT(c, link))
		if (c->deadline_ms <= now_ms)
			(void)shutdown(c->socket, SHUT_RDWR);
	pthread_mutex_unlock(&clients->lock);
}

bool
clients_any_busy(struct clients *clients)
{
	bool busy = false;

	pthread_mutex_lock(&clients->lock);
	for (struct client *c = LIST_FIRST(&clients->open); c != NULL; c = LIST_NEXT(c, link))
		busy |= c->busy;
	pthread_mutex_unlock(&clients->lock);
	return busy;
}
