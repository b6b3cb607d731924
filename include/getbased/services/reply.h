/* Takes a service's reply as it comes, and lets nothing of it through unscrubbed. */
#ifndef GETBASED_SERVICES_REPLY_H
#define GETBASED_SERVICES_REPLY_H

#include "getbased/mcp/call.h"
#include "getbased/services/scrub.h"

/* All that is in it has been scrubbed. */
struct service_reply {
	long status;
	struct buf headers; /* as in headers.h */
	struct buf body;
	size_t size;       /* of the body as it came */
	bool is_text;      /* it came as UTF-8 with no NUL; not known for a stream */
	long wait_seconds; /* if the rate was the reason for a failure */

	/*
	 * Set for a stream. It is called once the headers are in, and then whenever there is more
	 * in the body, which is emptied afterwards. False ends the transfer.
	 */
	bool (*deliver)(struct service_reply *reply, void *context);
	void *context;
};

void service_reply_free(struct service_reply *reply);

/* Set the first three, and zero the rest. */
struct receiver {
	struct call *call;
	struct scrubber *scrubber;
	struct service_reply *reply;

	struct buf head; /* the headers as they came */
	bool head_done;
	struct error refusal; /* why we ended the transfer, if we did */
};

/* The two functions of a struct http_passage whose context is a receiver. */
bool receiver_take_header(void *context, struct span line);
bool receiver_take_body(void *context, struct span bytes);

/* Ends a transfer that succeeded. The body is all of it, or for a stream, empty. */
int receiver_finish(struct receiver *receiver, struct span body);

#endif
