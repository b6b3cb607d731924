/* The gateway's routes as a function from a request to a reply. It knows nothing of sockets. */
#ifndef GETBASED_RELAY_HTTP_API_H
#define GETBASED_RELAY_HTTP_API_H

#include "exchange.h"
#include "getbased/base/error.h"

/* api_close follows, after a failure too. */
int api_open(struct api *api, const struct config *config, struct error *err);
void api_close(struct api *api);

/* Any number of threads may call this at once. A write blocks until it is on disk. */
void api_handle(const struct api *api, const struct api_request *request, struct api_reply *reply);

#endif
