/* The activity log: one JSON line for each call. Who and how much, never what. */
#ifndef GETBASED_MCP_ACTIVITY_H
#define GETBASED_MCP_ACTIVITY_H

#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/settings/settings.h"
#include "getbased/mcp/call.h"

#define SETTING_ACTIVITY_LOG "LENS_MCP_ACTIVITY_LOG"

/* A log of this size is renamed with the suffix, in place of the one before it. */
#define ACTIVITY_ROTATE_BYTES (1 << 20)
#define ACTIVITY_OLD_SUFFIX ".1"

/* Adds the log's path to out, or nothing if the log is turned off. */
int activity_path(struct buf *out, const struct settings *settings, struct error *err);

/* Failures are ignored: the answer matters more than its record. */
void activity_record(const struct call *call, int64_t duration_ms, size_t answer_bytes);

#endif
