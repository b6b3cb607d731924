/*
 * Accepts connections on a free port of 127.0.0.1, but only so many at once. The others wait in the
 * system's queue: at its own limit, libmicrohttpd would close them without a reply.
 */
#ifndef GETBASED_RUN_LISTENER_H
#define GETBASED_RUN_LISTENER_H

#include <stdbool.h>

#define LISTENER_MAX_CONNECTIONS 128U

struct MHD_Daemon;

/* A process has one listener. Returns its port, or 0 after a failure. */
unsigned short listener_open(void);

/* Starts a thread that hands each connection to the server. False if no thread can be started. */
bool listener_start(struct MHD_Daemon *server);

/* The server calls this for each connection that has ended. */
void listener_release(void);

/* Whether a connection should close after its reply, so that idle ones keep nobody waiting. */
bool listener_is_crowded(void);

/* Ends the thread, and closes the port. */
void listener_close(void);

#endif
