/* The setup payload that the app copies. It is as secret as the key: no message repeats it. */
#ifndef GETBASED_PROTOCOL_SETUP_H
#define GETBASED_PROTOCOL_SETUP_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

#define SETUP_MAX_BYTES ((size_t)32 << 10)

struct setup {
	struct buf token, key, gateway, client; /* the last two may be empty */
};

/*
 * Fills a zeroed setup from the payload in a text, which may be the app's whole command and may be
 * wrapped over lines. Free it after a failure too.
 */
int setup_parse(struct setup *setup, struct span text, struct error *err);
void setup_free(struct setup *setup);

/* Adds a gateway's checked base URL to out, in whichever way the user typed it. */
int gateway_add_base(struct buf *out, const char *text, const char *setting, struct error *err);

/* Whether the text is the start of a paste whose remaining lines are still to come. */
bool setup_is_unfinished(struct span text);

#endif
