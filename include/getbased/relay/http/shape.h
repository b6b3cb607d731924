/*
 * Whether what a client sends has the form of an envelope, and no member besides: the relay has
 * no key to look further, and stores nothing that could be plaintext by mistake.
 */
#ifndef GETBASED_RELAY_HTTP_SHAPE_H
#define GETBASED_RELAY_HTTP_SHAPE_H

#include <stdbool.h>

#include "getbased/base/json/read.h"
#include "getbased/base/span.h"
#include "getbased/protocol/envelope.h"

/* The text of a write's "context". */
bool shape_is_context(struct span context, char key_id[static KEY_ID_CHARS + 1]);

/* The whole body of a proposal. */
bool shape_is_proposal(const cJSON *body);

#endif
