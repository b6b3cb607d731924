/* One request to a service: judged, given its secret, sent, and its reply scrubbed. */
#ifndef GETBASED_SERVICES_REQUEST_H
#define GETBASED_SERVICES_REQUEST_H

#include "getbased/mcp/call.h"
#include "getbased/services/file.h"
#include "getbased/services/reply.h"

struct service_request {
	const struct service *service;
	struct span method, path, query, body;
	struct span headers; /* as in headers.h; the service's own take their places */
};

/* For the log. The name is a known service's, or empty. */
void service_note(struct call *call, struct span name, struct span method);

/*
 * Loads the services, which the caller frees, and sets and notes the request's one. Fails with
 * ERR_REFUSED if there is no such one.
 */
int service_choose(struct service_request *request, struct call *call, struct services *services,
    struct span name);

/*
 * Succeeds for any status but a redirect, and from 400 up sets call->reported. With ERR_REFUSED,
 * the request has reached neither the service nor the keeper of its secret. Free the reply after a
 * failure too.
 */
int service_exchange(
    struct call *call, const struct service_request *request, struct service_reply *reply);

/* Adds the secret, from the settings or from its keeper. Free it after a failure too. */
int service_fetch_secret(struct call *call, const struct service *service, struct buf *secret);

#endif
