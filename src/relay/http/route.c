/* Writes the replies and refusals that the routes share. */
#include "route.h"

#include "getbased/base/json/write.h"
#include "relay/data/owners.h"
#include "relay/log.h"

struct buf *
reply_begin(struct api_reply *reply, unsigned status)
{
	reply->status = status;
	buf_free(&reply->body);
	json_begin_object(&reply->body, NULL);
	return &reply->body;
}

struct buf *
reply_ok(struct api_reply *reply, unsigned status)
{
	json_put_bool(reply_begin(reply, status), "ok", true);
	return &reply->body;
}

struct buf *
reply_error(struct api_reply *reply, unsigned status, const char *code)
{
	json_put_string(reply_begin(reply, status), "error", code);
	return &reply->body;
}

bool
route_refuse(struct route_call *call, unsigned status, const char *code)
{
	reply_error(call->reply, status, code);
	return false;
}

bool
route_fault(struct route_call *call, unsigned status, const char *code, const struct error *cause)
{
	log_line("%s: %s", code, cause->message);
	return route_refuse(call, status, code);
}

bool
route_find_owner(struct route_call *call, struct db *db, char owner[static OWNER_ID_SIZE])
{
	return call->admitted && owner_of_token(db, call->token_hash, owner);
}

void
route_commit(struct route_call *call, struct db *db)
{
	struct error err;

	if (store_end(call->api->store, db, &err) != 0)
		route_fault(call, 500, "storage_failed", &err);
}

bool
route_within_quota(
    struct route_call *call, struct db *db, const char *owner, int64_t growth, int64_t *total)
{
	int64_t used = owner_bytes(db, owner, call->request->now_ms);
	long quota = call->api->config->quota_bytes;
	struct buf *out;

	/* An owner above a quota that was lowered may still shrink. */
	if ((*total = used + growth) <= quota || growth <= 0)
		return true;
	out = reply_error(call->reply, 413, "owner_quota_exceeded");
	json_put_integer(out, "ownerBytes", used);
	json_put_integer(out, "quotaBytes", quota);
	return false;
}
