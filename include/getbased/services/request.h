/* One request to a service: it is checked, given its secret and sent, and its reply is scrubbed. */
#ifndef GETBASED_SERVICES_REQUEST_H
#define GETBASED_SERVICES_REQUEST_H

#include "getbased/mcp/call.h"
#include "getbased/services/file.h"

struct service_request {
	const struct service *service;
	struct span method, path, query, body;
	struct span headers; /* a list as in headers.h; the service's own headers replace these */
};

/* The headers and the body have been scrubbed. */
struct service_reply {
	long status;
	struct buf headers; /* a list as in headers.h */
	struct buf body;
	size_t size;           /* of the body as it came; 0 for a stream */
	size_t scrubbed_bytes; /* of the body so far, for the log of a stream */
	bool is_text;          /* the body is UTF-8 with no NUL; not known for a stream */
	long wait_seconds;     /* if the user's rate limit was the reason for a failure */

	/*
	 * Set for a stream. It is called once the headers are in, and then whenever there is more
	 * in the body, which is emptied afterwards. Returning false ends the transfer.
	 */
	bool (*deliver)(struct service_reply *reply, void *context);
	void *context;
};

/* Adds the service and the method to the call's log line. The name is a known one, or empty. */
void service_log(struct call *call, struct span name, struct span method);

/* Reads the services file, and sets the request's service. ERR_REFUSED if there is no such one. */
int service_choose(struct service_request *request, struct call *call, struct span name);

/*
 * Succeeds for any status but a redirect, and from 400 up sets call->reported. After ERR_REFUSED,
 * the request has reached neither the service nor the keeper of its secret.
 */
int service_exchange(
    struct call *call, const struct service_request *request, struct service_reply *reply);

/* Adds the service's secret, from the settings or from the source that keeps it. */
int service_fetch_secret(struct call *call, const struct service *service, struct buf *secret);

#endif
