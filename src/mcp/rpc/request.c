/* Parses one JSON-RPC message, and writes its error replies. */
#include "request.h"

#include <math.h>
#include <string.h>

#include "getbased/base/json/source.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/text/utf8.h"

#define LARGEST_EXACT_ID 1e15

struct request *
request_new(const struct source *const *sources)
{
	struct request *request = mem_lasting(mem_calloc(1, sizeof(*request)));

	mem_enter(&request->memory);
	request->sources = sources;
	request->received_ms = clock_monotonic_ms();
	request->peer.revision = REVISION_NEWEST_LEGACY;
	atomic_init(&request->cancelled, false);
	return request;
}

void
request_free(struct request *request)
{
	mem_release(&request->memory);
	mem_free(request);
}

void
request_begin_reply(struct request *request)
{
	buf_free(&request->reply);
	json_begin_object(&request->reply, NULL);
	json_put_string(&request->reply, "jsonrpc", "2.0");
	/* Clients reject a null id, so one that cannot be read is left out. */
	if (request->id.len > 0)
		json_put_raw(&request->reply, "id", buf_span(&request->id));
}

int
request_fail_with_data(
    struct request *request, enum rpc_code code, const char *message, const struct buf *data)
{
	struct buf *reply = &request->reply;

	request_begin_reply(request);
	json_begin_object(reply, "error");
	json_put_integer(reply, "code", code);
	json_put_string(reply, "message", message);
	if (data != NULL)
		json_put_raw(reply, "data", buf_span(data));
	json_end_object(reply);
	json_end_object(reply);
	return -1;
}

int
request_fail(struct request *request, enum rpc_code code, const char *format, ...)
{
	struct buf message = {0};
	va_list args;

	va_start(args, format);
	buf_vprintf(&message, format, args);
	va_end(args);
	return request_fail_with_data(request, code, buf_text(&message), NULL);
}

static bool
is_id(const cJSON *value)
{
	return value != NULL &&
	    (cJSON_IsString(value) ||
	        (cJSON_IsNumber(value) && floor(value->valuedouble) == value->valuedouble));
}

/* The official clients write the id last, where it survives the loss of a line's middle. */
static struct span
final_id(struct span text)
{
	struct span mark = SPAN(",\"id\":");
	size_t at;

	if (!span_chop(&text, "}") || (at = span_find(text, mark)) == SPAN_NOT_FOUND)
		return SPAN("");
	do
		text = span_from(text, at + mark.len);
	while ((at = span_find(text, mark)) != SPAN_NOT_FOUND);
	return span_trim(text);
}

void
request_salvage_id(struct request *request, struct span text)
{
	struct span source = json_source_member(text, "id");
	cJSON *value;

	if (source.len == 0)
		source = final_id(text);
	if (json_parse(source, JSON_LENIENT, &value) == JSON_OK && is_id(value))
		buf_add_span(&request->id, source);
}

static void
fail_parse(struct request *request, struct span text, enum json_fault fault)
{
	if (fault != JSON_BAD_SYNTAX)
		request_salvage_id(request, text);
	request_fail(request, fault == JSON_REPEATED_KEY ? RPC_INVALID_REQUEST : RPC_PARSE_ERROR,
	    "The message %s. Send one JSON-RPC 2.0 message on each line.", json_fault_text(fault));
}

static bool
has_member(const cJSON *object, const char *key)
{
	return cJSON_IsObject(object) && cJSON_GetObjectItemCaseSensitive(object, key) != NULL;
}

enum message_kind
request_parse(struct request *request, struct span text)
{
	enum json_fault fault = json_parse(text, JSON_STRICT, &request->root);
	const cJSON *root = request->root;

	request->size = text.len;
	if (fault != JSON_OK) {
		fail_parse(request, text, fault);
		return MESSAGE_INVALID;
	}
	if (!has_member(root, "method") &&
	    (has_member(root, "result") || has_member(root, "error")))
		return MESSAGE_RESPONSE;
	/* From the text, since a double would lose the last digits of a long number. */
	if (is_id(json_get(root, "id")))
		buf_add_span(&request->id, json_source_member(text, "id"));
	request->method = json_get_string(root, "method");
	request->params = json_get(root, "params");
	if (!json_string_is(root, "jsonrpc", "2.0") || request->method == NULL)
		request_fail(request, RPC_INVALID_REQUEST,
		    "This is not a request. Send an object with \"jsonrpc\":\"2.0\" and a string "
		    "\"method\".");
	else if (!has_member(root, "id"))
		return MESSAGE_NOTIFICATION;
	else if (request->id.len == 0)
		request_fail(
		    request, RPC_INVALID_REQUEST, "The \"id\" must be a string or an integer.");
	else if (request->params != NULL && !cJSON_IsObject(request->params))
		request_fail(request, RPC_INVALID_PARAMS, "The \"params\" must be an object.");
	else
		return MESSAGE_REQUEST;
	return MESSAGE_INVALID;
}

void
peer_describe(struct peer *peer, const cJSON *client_info, const cJSON *capabilities)
{
	const cJSON *apps = json_get(json_get(capabilities, "extensions"), APPS_EXTENSION);
	struct span name = span_of(json_get_string(client_info, "name"));

	name = utf8_head_bytes(name, sizeof(peer->name) - 1);
	memcpy(peer->name, name.data, name.len);
	peer->name[name.len] = '\0';
	peer->shows_apps = false;
	json_for_each (type, json_get_array(apps, "mimeTypes"))
		peer->shows_apps |= span_is(span_of(cJSON_GetStringValue(type)), APPS_MIME_TYPE);
}

static int
fail_version(struct request *request, const char *requested)
{
	struct buf data = {0};

	json_begin_object(&data, NULL);
	revision_put_all(&data, "supported");
	json_put_string(&data, "requested", requested);
	json_end_object(&data);
	return request_fail_with_data(request, RPC_BAD_VERSION,
	    "Unsupported protocol version. Use one of those in data.supported.", &data);
}

int
request_choose_peer(struct request *request, const struct peer *handshake)
{
	const cJSON *meta = json_get(request->params, "_meta");
	const char *version = json_get_string(meta, META_PREFIX "protocolVersion");
	const cJSON *capabilities = json_get_object(meta, META_PREFIX "clientCapabilities");

	if (!has_member(meta, META_PREFIX "protocolVersion")) {
		request->peer = *handshake;
		if (strcmp(request->method, "server/discover") != 0)
			return 0;
	}
	if (version == NULL)
		return request_fail(request, RPC_INVALID_PARAMS,
		    "params._meta needs \"" META_PREFIX "protocolVersion\" as a string.");
	if (!revision_find(version, &request->peer.revision))
		return fail_version(request, version);
	if (capabilities == NULL)
		return request_fail(request, RPC_INVALID_PARAMS,
		    "params._meta needs \"" META_PREFIX
		    "clientCapabilities\" as an object; {} will do.");
	peer_describe(&request->peer, json_get(meta, META_PREFIX "clientInfo"), capabilities);
	return 0;
}

bool
request_is_named_by(
    const struct request *request, const struct request *notice, struct span notice_text)
{
	const cJSON *own = json_get(request->root, "id");
	const cJSON *named = json_get(notice->params, "requestId");

	if (!is_id(named) || own == NULL || own->type != named->type)
		return false;
	if (cJSON_IsString(named))
		return strcmp(own->valuestring, named->valuestring) == 0;
	if (fabs(named->valuedouble) < LARGEST_EXACT_ID)
		return own->valuedouble == named->valuedouble;
	return span_equal(buf_span(&request->id),
	    json_source_member(json_source_member(notice_text, "params"), "requestId"));
}

struct call
request_call(const struct request *request, const struct runner *runner)
{
	struct call call = call_on(runner);

	call.cancelled = &request->cancelled;
	call.received_ms = request->received_ms;
	call.client = request->peer.name;
	return call;
}
