/*
 * Replaces a secret in a stream with "[secret]": as it is, in hex, and in base64 and base64url at
 * any offset, each character of these standing as itself, as %XX or as a JSON escape. Matches that
 * overlap become one. How the stream is cut into pieces makes no difference to the result.
 * Time is linear in the stream, times how far the secret repeats its own beginning.
 */
#ifndef GETBASED_SERVICES_SCRUB_H
#define GETBASED_SERVICES_SCRUB_H

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define SECRET_MIN_BYTES 8
#define SECRET_MAX_BYTES 4096
#define SCRUB_MARK "[secret]"

struct scrubber;

/* For a secret within those sizes. NULL without memory. */
struct scrubber *scrubber_new(struct span secret);

/* Accepts NULL. */
void scrubber_free(struct scrubber *scrubber);

/* Adds the piece to out, but for an end that could begin a match: that waits for the next. */
void scrub_more(struct scrubber *scrubber, struct buf *out, struct span piece);

/* Adds all that is left. The scrubber is then ready for another stream. */
void scrub_last(struct scrubber *scrubber, struct buf *out, struct span piece);

#endif
