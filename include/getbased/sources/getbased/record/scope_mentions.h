/* The traces that a withheld lab category leaves in other blocks: its name, and marker notes. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_SCOPE_MENTIONS_H
#define GETBASED_SOURCES_GETBASED_RECORD_SCOPE_MENTIONS_H

#include <stdbool.h>

#include "getbased/base/settings/name_filter.h"
#include "getbased/sources/getbased/record/context.h"
#include "getbased/sources/getbased/record/name_set.h"

/* Borrows from the context as it was before anything was cut. */
struct mentions {
	const struct name_filter *scope;
	struct name_set shared_markers;
	struct name_set withheld_markers;
	bool labs_withheld;
};

/* The caller frees them, after a failure too. */
int mentions_gather(struct mentions *mentions, const struct context *context,
    const struct name_filter *scope, struct error *err);
void mentions_free(struct mentions *mentions);

/* Adds the lines of a shared block to out, less those traces. */
void mentions_add_without(
    struct buf *out, struct mentions *mentions, const struct block *block, struct span lines);

#endif
