/* Counts each client's requests by the minute, in a table of fixed size. Any thread may use it. */
#ifndef GETBASED_RELAY_HTTP_RATE_LIMIT_H
#define GETBASED_RELAY_HTTP_RATE_LIMIT_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/span.h"

#define RATE_WINDOW_MS 60000

struct rate_limit;

/* A limit of 0 admits everything. */
struct rate_limit *rate_limit_new(long per_minute);
void rate_limit_free(struct rate_limit *limit);

/* Counts one request. A client's minute starts with its first. */
bool rate_limit_admits(struct rate_limit *limit, struct span client, int64_t now_ms);

#endif
