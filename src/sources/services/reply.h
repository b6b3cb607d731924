/* Receives a service's reply as it arrives, and lets no part of it through unscrubbed. */
#ifndef GETBASED_SOURCES_SERVICES_REPLY_H
#define GETBASED_SOURCES_SERVICES_REPLY_H

#include "getbased/services/request.h"
#include "getbased/services/scrub.h"

/* Set the first three, and zero the rest. */
struct receiver {
	const char *service_name;
	struct scrubber *scrubber;
	struct service_reply *reply;

	struct buf head; /* the headers as they came */
	bool head_done;
	struct error refusal; /* why we ended the transfer, if we did */
};

/* The two functions of a struct http_receiver whose context is a struct receiver. */
bool receiver_take_header(void *context, struct span line);
bool receiver_take_body(void *context, struct span bytes);

/* Ends a transfer that succeeded. The body is the whole of it, or for a stream, empty. */
int receiver_finish(struct receiver *receiver, struct span body, struct error *err);

#endif
