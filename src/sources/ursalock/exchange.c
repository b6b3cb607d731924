/* Sends one request within the server's rate limit, and explains its refusals. */
#include "client.h"
#include "getbased/base/os/clock.h"

#define RATE_WINDOW_SECONDS 60
#define PATIENCE_MS 3000
#define CANCEL_CHECK_MS 50

static const struct http_service service = {"the ursalock server", URSALOCK_URL};

/* The server counts refused requests too, so asking early would only lengthen the wait. */
static _Atomic int64_t quiet_until_ms;

static const struct http_refusal refusals[] = {
    {400, NULL, ERR_ARGUMENT,
        "The ursalock server refused the request as invalid (HTTP 400). Check the arguments; if "
        "they are right, its version may be one that this program does not know."},
    {401, "api_key_revoked", ERR_UNAUTHORIZED,
        URSALOCK_API_KEY " was revoked. The user must create a new API key in ursalock."},
    {401, NULL, ERR_UNAUTHORIZED,
        "The ursalock server rejected " URSALOCK_API_KEY
        " (HTTP 401): it is wrong or has expired. The user must check it, or create a new API key "
        "in ursalock."},
    {403, "insufficient_permissions", ERR_UNAUTHORIZED,
        URSALOCK_API_KEY " lacks the permission for this, or is limited to other collections (HTTP "
                         "403). Read, write and delete are three permissions; the user can create "
                         "a key that has the one needed."},
    {403, "invalid_request", ERR_UNAUTHORIZED,
        "This ursalock server is an older one that wants a browser's CSRF token (HTTP 403), so "
        "nothing was changed. The user must update the server."},
    {404, "vault_not_found", ERR_SETTING,
        "The vault was not found: " URSALOCK_VAULT_UID " is wrong, or " URSALOCK_API_KEY
        " is limited to other vaults. The user must check both."},
    {404, "document_not_found", ERR_NOT_FOUND,
        "That document was not found in this vault. Call ursalock_list for those that exist."},
    {409, NULL, ERR_CONFLICT,
        "Version conflict: the document has just been changed elsewhere, so nothing was "
        "overwritten. Read it with ursalock_get, apply the change to that content, and call again "
        "with its version."},
    {0},
};

static int
fail_refused(const struct http_reply *reply, struct error *err)
{
	const struct http_refusal *row;
	cJSON *root;

	/* If the body is not JSON, the status alone picks the message. */
	(void)json_parse(buf_span(&reply->body), JSON_STRICT_REPLY, &root);
	row = http_find_refusal(
	    refusals, reply->status, json_get_string(json_get(root, "error"), "code"));
	if (row == NULL)
		return http_fail_status(&service, reply, err);
	return fail(err, row->kind, "%s", row->message);
}

/* Sleeps through a short wait, and fails for a long one. */
static int
await_allowance(struct call *call)
{
	int64_t left;

	while ((left = atomic_load(&quiet_until_ms) - clock_monotonic_ms()) > 0) {
		struct http_reply refusal = {
		    .status = 429, .retry_after = (long)((left + 999) / 1000)};

		if (left > PATIENCE_MS || (call->cancelled != NULL && atomic_load(call->cancelled)))
			return http_fail_status(&service, &refusal, &call->error);
		clock_sleep_ms(CANCEL_CHECK_MS);
	}
	return 0;
}

static int
send_once(struct call *call, const struct http_request *request, struct http_reply *reply)
{
	long wait;

	if (await_allowance(call) != 0 || call_http(call, request, reply) != 0)
		return -1;
	wait = reply->retry_after > 0 ? reply->retry_after : RATE_WINDOW_SECONDS;
	if (reply->status == 429)
		atomic_store(&quiet_until_ms, clock_monotonic_ms() + wait * INT64_C(1000));
	return 0;
}

static int
transact(struct ursalock *vault, const struct http_request *request, struct http_reply *reply)
{
	struct call *call = vault->call;
	int r = send_once(call, request, reply);

	if (r == 0 && reply->status == 429 && request->method == NULL)
		r = send_once(call, request, reply);
	vault->too_large = reply->too_large;
	vault->reply_bytes = reply->body.len;
	if (r != 0)
		return -1;
	if (reply->status != 200 && reply->status != 201)
		return fail_refused(reply, &call->error);
	return http_reply_json(&service, reply, JSON_LENIENT, &vault->reply, &call->error);
}

int
ursalock_exchange(
    struct ursalock *vault, const char *method, struct span body, const char *path_format, ...)
{
	struct http_request request = {
	    .service = &service, .method = method, .bearer = vault->api_key, .body = body};
	struct http_reply reply = {0};
	struct buf url = {0};
	va_list args;
	int r;

	buf_add_buf(&url, &vault->vault_url);
	va_start(args, path_format);
	buf_vprintf(&url, path_format, args);
	va_end(args);
	request.url = buf_text(&url);

	json_free(vault->reply);
	vault->reply = NULL;
	vault->too_large = false;

	r = transact(vault, &request, &reply);
	buf_free(&reply.body);
	return r;
}
