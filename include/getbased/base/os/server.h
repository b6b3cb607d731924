/* What a program that serves needs of the system: a listening socket, and the request to stop. */
#ifndef GETBASED_BASE_OS_SERVER_H
#define GETBASED_BASE_OS_SERVER_H

#include <signal.h>
#include <stdint.h>

#include "getbased/base/error.h"
#include "getbased/base/span.h"

/*
 * Listens at an IP address or "localhost", and sets *port to the port that it got: 0 asks for a
 * free one. Fails with ERR_SETTING for any other address, and with ERR_NETWORK and only the
 * system's reason as its message if the port cannot be had.
 */
int socket_listen(intptr_t *listener, const char *address, long *port, struct error *err);

/* Ends both directions of a connection, which wakes a thread that is waiting on it. */
void socket_shut_down(intptr_t connection);
void socket_close(intptr_t socket);

/* The bytes of the IP address in a struct sockaddr. NULL has none. */
struct span socket_address_bytes(const void *address);

/* Keeps Ctrl-C and SIGTERM for stop_request_wait. Call it before any thread starts. */
int stop_request_hold(struct error *err);
void stop_request_wait(void);

/* Makes those two and a closed terminal set the flag, and no longer end the process. */
void stop_request_flag(volatile sig_atomic_t *flag);

#endif
