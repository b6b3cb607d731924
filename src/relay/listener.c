#include "getbased/relay/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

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

int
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
