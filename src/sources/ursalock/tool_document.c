/* ursalock_get, ursalock_put and ursalock_delete: one document at a time. */
#include <string.h>

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/mcp/page.h"
#include "tools.h"
#include "walk.h"

#define LAST_VERSION 2147483647L

static const struct param uid_param = {
    .name = "uid", .description = "The document's uid, from ursalock_list.", .required = true};

static int
open_document(struct buf *content, struct ursalock *vault, const struct ursalock_document *document)
{
	struct error cause;

	if (ursalock_document_open(content, NULL, document, &vault->keys, &cause) == 0)
		return 0;
	return fail(&vault->call->error, cause.kind, "Document %s was not opened. %s",
	    document->uid, cause.message);
}

static void
add_description(struct buf *out, const struct ursalock_document *document)
{
	buf_printf(out, "%s in %s, ", document->uid, document->collection);
	ursalock_document_describe(out, document);
}

static int
get_document(struct ursalock *vault)
{
	struct call *call = vault->call;
	struct ursalock_document document;

	if (ursalock_fetch(vault, call_string(call, "uid"), &document) != 0)
		return -1;
	buf_add_text(&call->answer.heading, "Document ");
	add_description(&call->answer.heading, &document);
	buf_add_text(&call->answer.heading, "\n\n");
	return open_document(&call->answer.body, vault, &document);
}

static int
get(struct call *call)
{
	return ursalock_run(call, get_document);
}

const struct tool ursalock_get = {
    .name = "ursalock_get",
    .title = "Read an ursalock document",
    .description = "One decrypted JSON document from the user's ursalock vault, exactly as stored, "
                   "with its version.",
    .params = {&uid_param, &page_param},
    .run = get,
};

/* If it is not known what the server did, the advice to try again could make a second copy. */
static int
fail_write(struct error *err)
{
	if (err->kind == ERR_NETWORK || err->kind == ERR_TIMEOUT || err->kind == ERR_SERVER ||
	    err->kind == ERR_BAD_REPLY)
		error_append(err,
		    " The change may have been made all the same, and was not sent a second time: "
		    "check with ursalock_list before repeating it.");
	return -1;
}

static int
fail_unconfirmed(struct error *err)
{
	error_format(
	    err, ERR_BAD_REPLY, "The ursalock server's reply does not confirm the change.");
	return fail_write(err);
}

static int
check_content(struct span content, struct error *err)
{
	enum json_fault fault;
	cJSON *root;

	if (content.len > URSALOCK_CONTENT_MAX_BYTES)
		return fail(err, ERR_ARGUMENT,
		    "The argument \"content\" is too long: the limit is %d bytes. Split it into "
		    "several documents.",
		    URSALOCK_CONTENT_MAX_BYTES);
	fault = json_parse(content, JSON_LENIENT, &root);
	json_free(root);
	if (fault != JSON_OK)
		return fail(err, ERR_ARGUMENT,
		    "The argument \"content\" %s, so nothing was stored. Give the whole document "
		    "as JSON text, such as {\"title\":\"Note\"}, and call again.",
		    json_fault_text(fault));
	return 0;
}

static int
check_target(struct ursalock *vault, const char *collection, const char *uid, long version)
{
	if ((uid != NULL) != (version > 0))
		return fail(&vault->call->error, ERR_ARGUMENT,
		    "To replace a document, give both \"uid\" and the \"version\" that "
		    "ursalock_get showed. To create one, give neither.");
	if (uid == NULL && collection == NULL)
		return fail(&vault->call->error, ERR_ARGUMENT,
		    "A new document needs the argument \"collection\". Call again with it.");
	return collection != NULL ? ursalock_permit(vault, collection) : 0;
}

/* One document under a wrong key makes the user's own app fail to list its whole collection. */
static int
check_keys(struct ursalock *vault)
{
	struct ursalock_keys keys = vault->keys;
	struct ursalock_sample sample;
	int r;

	keys.requires_hmac = false; /* a document without one still vouches for the other key */
	if ((r = ursalock_try_keys(vault, &keys, &sample)) != 0)
		error_append(&vault->call->error, " Nothing was stored.");
	mem_wipe(&keys, sizeof(keys));
	return r;
}

/* A document that our keys cannot open is not overwritten, since the keys may be wrong. */
static int
check_replaceable(struct ursalock *vault, const char *collection, const char *uid, long version)
{
	struct error *err = &vault->call->error;
	struct ursalock_document stored;
	struct buf content = {0};
	int r;

	if (ursalock_fetch(vault, uid, &stored) != 0)
		return -1;
	if (collection != NULL && strcmp(collection, stored.collection) != 0)
		return fail(err, ERR_ARGUMENT,
		    "Document %s is in the collection %s and cannot be moved, so nothing was "
		    "overwritten. Check the uid and the collection.",
		    uid, stored.collection);
	if (stored.version != version)
		return fail(err, ERR_CONFLICT,
		    "Version conflict: document %s is at version %lld, not %ld, so nothing was "
		    "overwritten. Read it with ursalock_get, apply the change to that content, and "
		    "call again with its version.",
		    uid, stored.version, version);
	if ((r = open_document(&content, vault, &stored)) != 0)
		error_append(err, " Nothing was overwritten.");
	else if (stored.hmac.len > 0 && !vault->keys.has_hmac)
		buf_add_text(&vault->call->answer.notes,
		    "It no longer has an HMAC, because " URSALOCK_HMAC_KEY " is not set.\n");
	else if (stored.hmac.len == 0 && vault->keys.has_hmac)
		r = check_keys(vault);

	return r;
}

static int
store(struct ursalock *vault, const char *uid, struct span body)
{
	struct call *call = vault->call;
	struct ursalock_document stored;

	if ((uid == NULL ? ursalock_exchange(vault, "POST", body, "/documents")
	                 : ursalock_exchange(vault, "PUT", body, "/documents/%s", uid)) != 0)
		return fail_write(&call->error);
	if (!ursalock_document_read(&stored, vault->reply) ||
	    (uid != NULL && strcmp(uid, stored.uid) != 0))
		return fail_unconfirmed(&call->error);
	if (stored.deleted)
		return fail(&call->error, ERR_CONFLICT,
		    "Document %s has just been deleted elsewhere, and stays deleted. To keep this "
		    "content, call again without \"uid\" and \"version\".",
		    stored.uid);
	buf_add_text(&call->answer.body, uid == NULL ? "Created document " : "Replaced document ");
	add_description(&call->answer.body, &stored);
	return 0;
}

static int
put_document(struct ursalock *vault)
{
	struct call *call = vault->call;
	const char *collection = call_string(call, "collection"), *uid = call_string(call, "uid");
	struct span content = span_of(call_string(call, "content"));
	long version = call_integer(call, "version", 0);
	struct buf body = {0};

	if (check_target(vault, collection, uid, version) != 0 ||
	    check_content(content, &call->error) != 0 ||
	    (uid != NULL ? check_replaceable(vault, collection, uid, version)
	                 : check_keys(vault)) != 0)
		return -1;
	json_begin_object(&body, NULL);
	if (uid == NULL)
		json_put_string(&body, "collection", collection);
	else
		json_put_integer(&body, "version", version);
	if (ursalock_document_seal(&body, content, &vault->keys, &call->error) != 0)
		return -1;
	json_end_object(&body);
	return store(vault, uid, buf_span(&body));
}

static int
put(struct call *call)
{
	return ursalock_run(call, put_document);
}

const struct tool ursalock_put = {
    .name = "ursalock_put",
    .title = "Write an ursalock document",
    .description = "Encrypts and stores a new document in the user's ursalock vault. With uid and "
                   "version, replaces that document's whole content instead.",
    .params = {PARAM(.name = "collection", .description = "Its exact name; needed to create."),
        PARAM(.name = "content", .description = "The whole document, as JSON text.",
            .required = true, .verbatim = true, .max_chars = URSALOCK_CONTENT_MAX_BYTES),
        PARAM(.name = "uid", .description = "The document to replace."),
        PARAM(.name = "version", .type = PARAM_INTEGER,
            .description = "The version of it that was last read.", .min = 1, .max = LAST_VERSION)},
    .effect = TOOL_OVERWRITES,
    .grant = URSALOCK_ALLOW_WRITE,
    .run = put,
};

static int
delete_document(struct ursalock *vault)
{
	struct call *call = vault->call;
	const char *uid = call_string(call, "uid");
	struct ursalock_document document;

	if (ursalock_fetch(vault, uid, &document) != 0)
		return -1;
	buf_printf(&call->answer.body, "Deleted document %s from %s.", uid, document.collection);
	if (ursalock_exchange(vault, "DELETE", SPAN(""), "/documents/%s", uid) != 0)
		return fail_write(&call->error);
	return cJSON_IsTrue(json_get(vault->reply, "success")) ? 0 : fail_unconfirmed(&call->error);
}

static int
erase(struct call *call)
{
	return ursalock_run(call, delete_document);
}

const struct tool ursalock_delete = {
    .name = "ursalock_delete",
    .title = "Delete an ursalock document",
    .description = "Deletes one document from the user's ursalock vault. No tool can undo it.",
    .params = {&uid_param},
    .effect = TOOL_OVERWRITES,
    .grant = URSALOCK_ALLOW_WRITE,
    .run = erase,
};
