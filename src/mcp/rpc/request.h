/* One JSON-RPC message, from its line to its reply. */
#ifndef GETBASED_MCP_RPC_REQUEST_H
#define GETBASED_MCP_RPC_REQUEST_H

#include <stdatomic.h>
#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/mem.h"
#include "getbased/mcp/server.h"
#include "getbased/mcp/source.h"

#define REQUEST_MAX_BYTES ((size_t)4 << 20)
#define META_PREFIX "io.modelcontextprotocol/"
#define APPS_EXTENSION META_PREFIX "ui"

enum rpc_code {
	RPC_PARSE_ERROR = -32700,
	RPC_INVALID_REQUEST = -32600,
	RPC_NO_METHOD = -32601,
	RPC_INVALID_PARAMS = -32602,
	RPC_INTERNAL_ERROR = -32603,
	RPC_NO_RESOURCE = -32002, /* legacy only */
	RPC_BAD_VERSION = -32022,
};

enum message_kind {
	MESSAGE_INVALID, /* its reply is made */
	MESSAGE_REQUEST,
	MESSAGE_NOTIFICATION,
	MESSAGE_RESPONSE,
};

/* What the handshake settled, or what a modern request says of itself. */
struct peer {
	enum revision revision;
	char name[64];
	bool shows_apps;
};

struct request {
	struct mem_scope memory; /* all that is allocated for it, by whichever thread has it */
	const struct source *const *sources;
	cJSON *root;
	const char *method;
	const cJSON *params;
	struct buf id; /* as it was written; empty if there is none that can be read */
	struct peer peer;
	struct buf reply; /* a method adds the members of its result */
	atomic_bool cancelled;
	int64_t received_ms;

	/* For the workers. */
	struct request *next;
	struct batch *batch;
	size_t size;
};

/* The calling thread enters the new request's memory scope. */
struct request *request_new(const struct source *const *sources);

/* Wipes and frees the request with all that was allocated for it. */
void request_free(struct request *request);

enum message_kind request_parse(struct request *request, struct span text);

/* Takes the id from text that cannot be parsed as a whole, if it can be read. */
void request_salvage_id(struct request *request, struct span text);

/* Sets the peer from the request's own _meta, or else from the handshake's. */
int request_choose_peer(struct request *request, const struct peer *handshake);
void peer_describe(struct peer *peer, const cJSON *client_info, const cJSON *capabilities);

/* Whether a notifications/cancelled, with its text, names this request. */
bool request_is_named_by(
    const struct request *request, const struct request *notice, struct span notice_text);

/* Returns a call on the runner that the request's cancellation stops. */
struct call request_call(const struct request *request, const struct runner *runner);

/* Starts the reply afresh, as far as its id. */
void request_begin_reply(struct request *request);

/* Makes the reply an error, in place of what was there. These return -1. */
int request_fail(struct request *request, enum rpc_code code, const char *format, ...)
    PRINTF_LIKE(3, 4);
int request_fail_with_data(
    struct request *request, enum rpc_code code, const char *message, const struct buf *data);

#endif
