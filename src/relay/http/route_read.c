/* GET /api/context: serves one profile's ciphertext to a token of its owner. */
#include "getbased/base/json/write.h"
#include "getbased/base/net/url.h"
#include "getbased/protocol/personal.h"
#include "relay/data/owners.h"
#include "route.h"

/* An escape that cannot be decoded stays as it is, and so names no profile. */
static void
add_asked_profile(struct buf *out, struct span query)
{
	struct span field;

	while (span_next(&query, '&', &field)) {
		if (!span_skip(&field, "profile="))
			continue;
		if (!url_add_unescaped(out, field)) {
			buf_truncate(out, 0);
			buf_add_span(out, field);
		}
		return;
	}
}

static void
reply_unknown_profile(
    struct route_call *call, struct db *db, const char *owner, struct span profile)
{
	struct buf text = {0}, *out;

	buf_printf(&text, "Profile \"%.*s\" not found", SPAN_ARGS(profile));
	out = reply_error(call->reply, 404, buf_text(&text));
	json_begin_array(out, "available");
	db_query(db, "SELECT profile FROM contexts WHERE owner = ? ORDER BY position",
	    DB_VALUES(DB_STRING(owner)));
	while (db_next(db))
		json_put_span(out, NULL, db_column_text(db, 0));
	json_end_array(out);
}

/* With no profile named, the default one, or else the first that was pushed. */
static void
reply_context(struct route_call *call, struct db *db, const char *owner, struct span profile)
{
	int64_t updated_at = owner_updated_at(db, owner);
	struct buf *out;

	db_query(db,
	    "SELECT profile, body FROM contexts WHERE position = coalesce("
	    " (SELECT position FROM contexts WHERE owner = ?1 AND profile = ?2),"
	    " (SELECT min(position) FROM contexts WHERE owner = ?1 AND ?3))",
	    DB_VALUES(DB_STRING(owner), DB_TEXT(profile.len > 0 ? profile : SPAN(DEFAULT_PROFILE)),
	        DB_NUMBER(profile.len == 0)));
	if (!db_next(db)) {
		reply_unknown_profile(call, db, owner, profile);
		return;
	}
	out = reply_begin(call->reply, 200);
	json_put_span(out, "context", db_column_text(db, 1));
	json_put_span(out, "profileId", db_column_text(db, 0));
	json_put_raw(out, "profiles", SPAN("null"));
	json_put_time(out, "updatedAt", updated_at);
}

static void
reply_no_context(struct route_call *call)
{
	struct buf *out = reply_error(call->reply, 404, "No context found for this token");

	if (call->api->config->personal)
		json_put_string(out, PERSONAL_REASON,
		    call->admitted ? held_reason(call->api->held, call->token_hash)
		                   : PERSONAL_UNKNOWN_TOKEN);
}

void
route_read_context(struct route_call *call)
{
	struct db *db = store_read(call->api->store);
	char owner[OWNER_ID_SIZE];
	struct buf profile = {0};

	add_asked_profile(&profile, call->query);
	if (!route_find_owner(call, db, owner))
		reply_no_context(call);
	else
		reply_context(call, db, owner, buf_span(&profile));
	route_commit(call, db);
}
