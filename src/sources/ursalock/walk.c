/*
 * Fetches the documents of a vault in batches.
 *
 * The server has limit and offset, but no total and no cursor. Within one collection a short batch
 * is the last. Across collections it is not, since the API key's scope thins a batch after it is
 * cut; there, only a request for all the rest finds the end.
 */
#include "walk.h"

#include <string.h>

#include "getbased/base/mem.h"

#define BATCH 500
#define ALL_THE_REST 1000000000
#define SHRINK_BY 4
#define ROOM_TO_DOUBLE (HTTP_MAX_REPLY_BYTES / 5 * 2)
#define MAX_REQUESTS 50 /* half of a minute's allowance */
#define MAX_DOCUMENTS 50000
#define UID_DIGITS ((size_t)2 * URSALOCK_UID_BYTES)

struct walker {
	struct ursalock *vault;
	struct ursalock_walk *walk;
	size_t offset, limit;
	size_t documents;
	struct buf seen[256]; /* uids, end to end, by a hash of each */
};

static int
fail_too_many(struct error *err)
{
	return fail(err, ERR_ARGUMENT,
	    "There are too many documents to read in one call. Call again with one \"collection\" "
	    "and a recent \"since\".");
}

/* A write between two batches moves the others along, so that some come twice. */
static int
remember(struct walker *w, const char *uid, bool *is_new)
{
	struct buf *bucket;
	size_t hash = 0;

	for (size_t i = 0; i < UID_DIGITS; i++)
		hash = hash * 31 + (unsigned char)uid[i];
	bucket = &w->seen[hash % COUNT_OF(w->seen)];
	*is_new = false;
	for (size_t at = 0; at < bucket->len; at += UID_DIGITS)
		if (memcmp(bucket->data + at, uid, UID_DIGITS) == 0)
			return 0;
	*is_new = true;
	if (++w->documents > MAX_DOCUMENTS)
		return fail_too_many(&w->vault->call->error);
	buf_add(bucket, uid, UID_DIGITS);
	return 0;
}

static int
offer(struct walker *w, const cJSON *wire)
{
	struct ursalock_walk *walk = w->walk;
	struct ursalock_document document;
	bool is_valid = ursalock_document_read(&document, wire), is_new;

	if (document.uid == NULL || document.collection == NULL) {
		walk->unidentified++;
		return 0;
	}
	if (document.deleted ||
	    !name_filter_permits(&w->vault->collections, span_of(document.collection)) ||
	    (walk->collection != NULL && strcmp(walk->collection, document.collection) != 0))
		return 0;
	if (remember(w, document.uid, &is_new) != 0)
		return -1;
	return is_new ? walk->visit(walk, &document, is_valid) : 0;
}

static int
request_batch(struct walker *w)
{
	struct buf query = {0};

	if (w->walk->collection != NULL)
		buf_printf(&query, "collection=%s&", w->walk->collection);
	if (w->walk->since > 0)
		buf_printf(&query, "since=%lld&", w->walk->since);
	buf_printf(&query, "limit=%zu&offset=%zu", w->limit, w->offset);
	return ursalock_exchange(w->vault, NULL, SPAN(""), "/documents?%s", query.data);
}

static void
advance(struct walker *w, size_t count)
{
	w->offset += w->limit;
	if (count < w->limit) {
		w->walk->done |= w->walk->collection != NULL || w->limit == ALL_THE_REST;
		w->limit = ALL_THE_REST;
	} else if (w->vault->reply_bytes < ROOM_TO_DOUBLE) {
		w->limit = w->limit < BATCH / 2 ? w->limit * 2 : BATCH;
	}
}

static int
read_batch(struct walker *w)
{
	const cJSON *documents = json_get_array(w->vault->reply, "documents");
	size_t count = 0;

	if (documents == NULL)
		return fail(&w->vault->call->error, ERR_BAD_REPLY,
		    "The reply has no list of documents. Check that " URSALOCK_URL
		    " is the address of an ursalock server.");
	json_for_each (wire, documents) {
		count++;
		if (!w->walk->done && offer(w, wire) != 0)
			return -1;
	}
	advance(w, count);
	return 0;
}

static int
step(struct walker *w)
{
	if (request_batch(w) == 0)
		return read_batch(w);
	if (!w->vault->too_large || w->limit == 1)
		return -1;
	w->limit = w->limit == ALL_THE_REST ? BATCH : (w->limit + SHRINK_BY - 1) / SHRINK_BY;
	return 0;
}

int
ursalock_walk(struct ursalock *vault, struct ursalock_walk *walk)
{
	struct walker w = {
	    .vault = vault, .walk = walk, .limit = walk->collection != NULL ? BATCH : ALL_THE_REST};
	int r = 0;

	if (walk->first_batch > 0)
		w.limit = walk->first_batch;
	for (size_t requests = 0; r == 0 && !walk->done; requests++)
		r = requests < MAX_REQUESTS ? step(&w) : fail_too_many(&vault->call->error);
	return r;
}
