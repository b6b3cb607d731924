/*
 * Replaces a secret in a stream with "[secret]". The forms that are searched for are the secret
 * itself in UTF-8 and in Latin-1, its hex, and its base64 and base64url at any offset. Each
 * character of a form may be escaped for a URL, JSON or HTML, once or twice, and a space
 * may be a +.
 *
 * Matches that overlap become one. How the stream is cut into pieces makes no difference to the
 * result. Time is linear in the stream, times how far the secret repeats its own beginning.
 */
#ifndef GETBASED_SERVICES_SCRUB_H
#define GETBASED_SERVICES_SCRUB_H

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

#define SECRET_MIN_BYTES 8
#define SECRET_MAX_BYTES 4096
#define SCRUB_MARK "[secret]"

struct scrubber;

/* The secret's length must lie within the limits above. */
struct scrubber *scrubber_new(struct span secret);

/* Also finds the forms of the percent-encoded secret, as in a cursor that is a URL in base64. */
struct scrubber *scrubber_new_for_query(struct span secret);

/* Adds the scrubbed piece to out. An end that could begin a match waits for the next piece. */
void scrub_more(struct scrubber *scrubber, struct buf *out, struct span piece);

/* Adds the last piece and all that was waiting. The scrubber is then ready for another stream. */
void scrub_last(struct scrubber *scrubber, struct buf *out, struct span piece);

#endif
