/* Authorizes one request of the command, sends it on, and logs it. It knows no HTTP server. */
#ifndef GETBASED_RUN_AUTHORIZE_H
#define GETBASED_RUN_AUTHORIZE_H

#include "getbased/services/request.h"
#include "grants.h"

#define RUN_MAX_BODY_BYTES ((size_t)8 << 20)

/* A request as the command sent it. The target is "/NAME/path?query". */
struct child_request {
	struct buf method, target, body;
	struct buf headers; /* a list as in services/headers.h */
	bool too_large;
};

/* Returns the grant of the service that the target names, or NULL. */
const struct grant *child_request_grant(
    const struct child_request *request, const struct grants *grants);

/* Returns 0 once the whole reply is delivered, or else our own status, with call->error set. */
unsigned authorize_and_send(struct call *call, const struct grants *grants,
    const struct child_request *request, struct service_reply *reply);

#endif
