/* Lists of HTTP headers: "Name: value" lines in a buffer, each ended by a NUL. */
#ifndef GETBASED_SERVICES_HEADERS_H
#define GETBASED_SERVICES_HEADERS_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

struct header {
	struct span name, value;
};

/* Splits a line at its colon, and trims the value. */
struct header header_of(struct span line);

/* Whether the name is a token, and the value has no control character but tabs. */
bool header_is_valid(struct header header);

/* Ignores case, and takes _ for -, as many servers do. */
bool header_names_equal(struct span a, struct span b);

/* Whether the name is one of a list with commas, in which a final * stands for any ending. */
bool header_is_among(struct span name, struct span names);

/* Whether the header concerns one connection or the framing of one message. */
bool header_is_hop_by_hop(struct span name);

void headers_add(struct buf *list, struct header header);

/* Takes the next header off a list. False after the last. */
bool headers_next(struct span *rest, struct header *header);

/* How many headers have the name. Unless it is NULL, *value becomes the last one's. */
size_t headers_find(const struct buf *list, struct span name, struct span *value);

/* Whether the name is hop-by-hop, or a Connection header of the list makes it so. */
bool headers_is_per_connection(const struct buf *list, struct span name);

#endif
