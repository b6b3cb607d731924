/* Judges one request of the child, makes it, and records it. Knows no HTTP server. */
#ifndef GETBASED_RUN_GATE_H
#define GETBASED_RUN_GATE_H

#include "getbased/services/request.h"
#include "grants.h"

#define GATE_MAX_BODY_BYTES ((size_t)8 << 20)

/* As the child sent it. */
struct gate_request {
	struct buf method, target, body;
	struct buf headers; /* as in services/headers.h */
	bool too_large;
};

/* Gives 0 once the whole reply is delivered; or else our own status, with call->error. */
unsigned gate_pass(struct call *call, const struct grants *grants,
    const struct gate_request *request, struct service_reply *reply);

void gate_request_free(struct gate_request *request);

#endif
