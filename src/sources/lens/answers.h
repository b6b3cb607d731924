/* Lens's replies as text. These use no network and no settings, and take any JSON or NULL. */
#ifndef GETBASED_SOURCES_LENS_ANSWERS_H
#define GETBASED_SOURCES_LENS_ANSWERS_H

#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"

int lens_add_passages(struct buf *out, const cJSON *reply, size_t most, struct error *err);
int lens_add_libraries(struct buf *out, const cJSON *reply, struct error *err);
int lens_add_stats(struct buf *out, const cJSON *reply, struct error *err);

/* Fails unless the reply says that this library is the active one. */
int lens_add_activated(struct buf *out, const cJSON *reply, const char *id, struct error *err);

/* Adds the start of a refusal's own words to the error, unless they repeat the key. */
void lens_quote_refusal(struct error *err, const cJSON *reply, struct span key);

#endif
