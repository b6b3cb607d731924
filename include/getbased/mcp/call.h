/* One run of a tool: what it is given, and what it answers. Its memory is the request's. */
#ifndef GETBASED_MCP_CALL_H
#define GETBASED_MCP_CALL_H

#include <stdatomic.h>
#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/net/http.h"
#include "getbased/base/settings/settings.h"
#include "getbased/mcp/answer.h"
#include "getbased/mcp/tool.h"

/* The official clients give up after 60 seconds, and would never show our reason. */
#define CALL_MAX_SECONDS 55

/* The settings and the connection, which last from call to call. One thread uses it at a time. */
struct runner {
	struct settings *settings;
	struct http *http;
};

struct argument {
	bool given;
	struct buf text;
	double number;
	const cJSON *object;
};

struct call {
	/* Set by the caller; only the first two must be. */
	struct settings *settings;
	struct http *http;
	const atomic_bool *cancelled;
	struct strings *replies; /* or NULL; a source keeps replies here for a later step */
	int64_t received_ms;     /* on the monotonic clock, if a client is waiting; or 0 */
	const char *client;      /* for the activity log */
	const char *resource;    /* the template, if this is a resource read */
	bool terminal, colour;   /* a person is looking, and may be shown colour */
	bool unpaged;            /* the answer goes to a file, which has no pages */

	/* Set by call_run. */
	const struct tool *tool;
	const cJSON *raw_arguments; /* as the client sent them, unchecked; or NULL */
	struct argument arguments[TOOL_MAX_PARAMS];

	/* Set by the tool. */
	struct answer answer;
	struct buf display; /* for a terminal in place of the text, made printable by the tool */
	enum error_kind reported; /* a failure that the answer itself tells of, so it is kept */
	struct buf log_members;   /* more members for its line in the activity log, as JSON */
	struct error error;

	/* Set by call_run: the page that was asked for, or the error. */
	struct buf text, structured;
};

struct runner runner_open(void);
void runner_close(struct runner *runner);

/* Returns a call on the runner's settings and connection. */
struct call call_on(const struct runner *runner);

/* Checks the policy and the arguments, which may be NULL, runs the tool, pages and logs. */
int call_run(struct call *call, const struct tool *tool, const cJSON *arguments);

/* Checked arguments by name. Null and blank count as absent, which gives NULL or the fallback. */
const char *call_string(const struct call *call, const char *name);
long call_integer(const struct call *call, const char *name, long fallback);
bool call_flag(const struct call *call, const char *name);
const cJSON *call_object(const struct call *call, const char *name);

/* http_send on the call's connection, within the time that is left to the call. */
int call_http(struct call *call, const struct http_request *request, struct http_reply *reply);

#endif
