/* Replies in a Latin charset, such as "text/csv; charset=ISO-8859-1". */
#ifndef GETBASED_SOURCES_SERVICES_CHARSET_H
#define GETBASED_SOURCES_SERVICES_CHARSET_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

/* Adds the bytes to out as UTF-8. Returns false, and adds nothing, for an unknown charset. */
bool charset_decode(struct buf *out, struct span raw, struct span name);

#endif
