/* Listening sockets. Winsock differs from POSIX in so little that both are in this file. */
#include "getbased/base/os/server.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#ifdef _WIN32
#include <ws2tcpip.h>

#define SHUT_RDWR SD_BOTH
#define close closesocket
typedef SOCKET native_socket;

static bool
start_sockets(void)
{
	return WSAStartup(MAKEWORD(2, 2), &(WSADATA){0}) == 0;
}

/* Windows allows that already. Its SO_REUSEADDR would let two programs share one port. */
static bool
allow_quick_restart(native_socket listener)
{
	(void)listener;
	return true;
}

static const char *
last_error(void)
{
	if (WSAGetLastError() == WSAEACCES)
		return "Windows has reserved it";
	return WSAGetLastError() == WSAEADDRINUSE ? "Address already in use" : "Windows refused";
}
#else
#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#define INVALID_SOCKET (-1)
typedef int native_socket;

static bool
start_sockets(void)
{
	return true;
}

static bool
allow_quick_restart(native_socket listener)
{
	return setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0;
}

static const char *
last_error(void)
{
	return strerror(errno);
}
#endif

static bool
listen_at(native_socket listener, const struct addrinfo *address, long *port)
{
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	} bound;
	socklen_t len = sizeof(bound);

	if (!allow_quick_restart(listener) ||
	    bind(listener, address->ai_addr, (socklen_t)address->ai_addrlen) != 0 ||
	    listen(listener, SOMAXCONN) != 0 || getsockname(listener, &bound.any, &len) != 0)
		return false;
	*port = ntohs(address->ai_family == AF_INET6 ? bound.v6.sin6_port : bound.v4.sin_port);
	return true;
}

int
socket_listen(intptr_t *listener, const char *address, long *port, struct error *err)
{
	struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
	char service[sizeof("65535")];
	native_socket made;
	int r = 0;

	if (!start_sockets())
		return fail(err, ERR_NETWORK, "%s", last_error());
	/* No other name is looked up, so that starting never waits for a name server. */
	if (strcmp(address, "localhost") != 0)
		wanted.ai_flags |= AI_NUMERICHOST;
	if (snprintf(service, sizeof(service), "%hu", (unsigned short)*port) < 0 ||
	    getaddrinfo(address, service, &wanted, &found) != 0)
		return fail(err, ERR_SETTING, "That is not an IP address.");
	if ((made = socket(found->ai_family, SOCK_STREAM, 0)) == INVALID_SOCKET ||
	    !listen_at(made, found, port)) {
		r = fail(err, ERR_NETWORK, "%s", last_error());
		if (made != INVALID_SOCKET)
			close(made);
	}
	freeaddrinfo(found);
	*listener = (intptr_t)made;
	return r;
}

void
socket_shut_down(intptr_t connection)
{
	(void)shutdown((native_socket)connection, SHUT_RDWR);
}

void
socket_close(intptr_t socket)
{
	close((native_socket)socket);
}

struct span
socket_address_bytes(const void *address)
{
	const struct sockaddr_in6 *v6 = address;
	const struct sockaddr_in *v4 = address;

	if (address == NULL)
		return SPAN("");
	if (v4->sin_family == AF_INET6)
		return (struct span){(const char *)&v6->sin6_addr, sizeof(v6->sin6_addr)};
	return (struct span){(const char *)&v4->sin_addr, sizeof(v4->sin_addr)};
}
