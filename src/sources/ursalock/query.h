/* Matching a query against decrypted content, which the server cannot do. */
#ifndef GETBASED_SOURCES_URSALOCK_QUERY_H
#define GETBASED_SOURCES_URSALOCK_QUERY_H

#include <stdbool.h>

#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/span.h"

/*
 * Finds whether each word of the query is part of some key or value, without case or accents.
 * A word with no letter or digit must be there exactly.
 */
int ursalock_query_matches(
    struct span query, const cJSON *content, bool *matches, struct error *err);

#endif
