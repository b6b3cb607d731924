/* The listening socket. */
#ifndef GETBASED_RELAY_LISTENER_H
#define GETBASED_RELAY_LISTENER_H

#include "getbased/base/error.h"
#include "getbased/relay/config.h"

/* The port is the configured one, or the free one that the system chose for 0. */
int listener_open(int *fd, long *port, const struct config *config, struct error *err);

#endif
