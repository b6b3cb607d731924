/* ursalock_list: one collection's documents, or the collections and their sizes. */
#include <stdlib.h>
#include <string.h>

#include "document.h"
#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"
#include "getbased/mcp/page.h"
#include "tools.h"
#include "walk.h"

#define ANSWER_MAX_BYTES ((size_t)32 << 20)
#define MAX_COLLECTIONS 1000

struct collection_counts {
	char *collection;
	size_t documents, matches, unopened;
};

struct listing {
	struct ursalock *vault;
	const char *query;
	struct collection_counts *collections;
	size_t count;
	struct buf faults; /* a line for each document that did not open */
};

static const char *
plural(size_t count)
{
	return count == 1 ? "" : "s";
}

static int
read_since(struct call *call, long long *seconds)
{
	struct span text = span_of(call_string(call, "since"));
	int64_t ms;
	long day;

	if (text.len == 0)
		return 0;
	if (date_parse(text, &day))
		*seconds = (long long)day * SECONDS_A_DAY;
	else if (timestamp_parse(text, &ms))
		*seconds = ms / 1000;
	else if (!span_to_integer(text, seconds) || *seconds < 0 || *seconds > URSALOCK_LAST_SECOND)
		return fail(&call->error, ERR_ARGUMENT,
		    "The argument \"since\" must be Unix seconds (not milliseconds), a date such "
		    "as 2026-01-31, or a time such as 2026-01-31T08:00:00Z. Correct it, or leave "
		    "it out, and call again.");
	return 0;
}

static struct collection_counts *
find_counts(struct listing *listing, const char *collection, struct error *err)
{
	struct collection_counts *added;

	for (size_t i = 0; i < listing->count; i++)
		if (strcmp(listing->collections[i].collection, collection) == 0)
			return &listing->collections[i];
	if (listing->count == MAX_COLLECTIONS) {
		error_format(err, ERR_ARGUMENT,
		    "The vault has over %d collections. Call again with one \"collection\".",
		    MAX_COLLECTIONS);
		return NULL;
	}
	added = mem_append(listing->collections, listing->count);
	added->collection = mem_strdup(collection);
	return added;
}

static int
add_document(struct call *call, const struct ursalock_document *document, struct span content)
{
	if (call->answer.body.len + content.len > ANSWER_MAX_BYTES)
		return fail(&call->error, ERR_ARGUMENT,
		    "These documents come to over %zu MiB. Call again with a \"query\" or a recent "
		    "\"since\".",
		    ANSWER_MAX_BYTES >> 20);
	buf_printf(
	    &call->answer.body, "%s[%s] ", call->answer.body.len > 0 ? "\n\n" : "", document->uid);
	ursalock_document_describe(&call->answer.body, document);
	buf_add_char(&call->answer.body, '\n');
	buf_add_span(&call->answer.body, content);
	return 0;
}

static int
examine(struct listing *listing, const struct ursalock_document *document, bool shown,
    struct collection_counts *counts)
{
	struct call *call = listing->vault->call;
	struct buf content = {0};
	cJSON *tree = NULL;
	int r =
	    ursalock_document_open(&content, &tree, document, &listing->vault->keys, &call->error);

	if (r == 0 &&
	    (listing->query == NULL || ursalock_query_matches(span_of(listing->query), tree))) {
		counts->matches++;
		r = shown ? add_document(call, document, buf_span(&content)) : 0;
	}
	json_free(tree);
	buf_free(&content);
	return r;
}

static int
visit(struct ursalock_walk *walk, const struct ursalock_document *document, bool is_valid)
{
	struct listing *listing = walk->context;
	struct error *err = &listing->vault->call->error;
	struct collection_counts *counts = find_counts(listing, document->collection, err);

	if (counts == NULL)
		return -1;
	counts->documents++;
	if (walk->collection == NULL && listing->query == NULL)
		return 0;
	if (is_valid && examine(listing, document, walk->collection != NULL, counts) == 0)
		return 0;
	if (is_valid && err->kind != ERR_DECRYPTION)
		return -1;
	counts->unopened++;
	buf_printf(&listing->faults, "\n  %s: %s", document->uid,
	    is_valid ? err->message : "The server's record of it is malformed. Check the server.");
	return 0;
}

static void
add_counts(struct buf *out, const struct listing *listing, const struct collection_counts *counts)
{
	buf_printf(out, "%zu document%s", counts->documents, plural(counts->documents));
	if (listing->query != NULL)
		buf_printf(out, ", %zu matching the query", counts->matches);
	if (counts->unopened > 0)
		buf_printf(out, ", %zu not opened (named at the end)", counts->unopened);
}

static int
compare_collections(const void *a, const void *b)
{
	return strcmp(((const struct collection_counts *)a)->collection,
	    ((const struct collection_counts *)b)->collection);
}

static void
add_collections(struct call *call, struct listing *listing)
{
	buf_add_text(&call->answer.heading, listing->count > 0 ? "Collections:" : "No documents.");
	if (listing->count > 1)
		qsort(listing->collections, listing->count, sizeof(struct collection_counts),
		    compare_collections);
	for (size_t i = 0; i < listing->count; i++) {
		buf_printf(&call->answer.body, "%s  %s  ", i > 0 ? "\n" : "",
		    listing->collections[i].collection);
		add_counts(&call->answer.body, listing, &listing->collections[i]);
	}
	if (listing->query != NULL && listing->count > 0)
		buf_add_text(&call->answer.notes,
		    "To read the matches, call again with a \"collection\".\n");
	if (name_filter_is_set(&listing->vault->collections))
		buf_add_text(&call->answer.notes,
		    "Any other collections are withheld by the user (" URSALOCK_COLLECTIONS ").\n");
}

static void
add_summary(struct call *call, struct listing *listing, const struct ursalock_walk *walk)
{
	if (walk->collection == NULL) {
		add_collections(call, listing);
	} else {
		buf_printf(&call->answer.heading, "Collection %s: ", walk->collection);
		add_counts(&call->answer.heading, listing,
		    listing->count > 0 ? listing->collections : &(struct collection_counts){0});
		if (listing->count == 0)
			buf_add_text(&call->answer.notes,
			    "Call ursalock_list with no arguments to see the collections.\n");
	}
	if (listing->faults.len > 0)
		buf_add_text(&call->answer.body,
		    call->answer.body.len > 0 ? "\n\nNot opened:" : "Not opened:");
	buf_add_buf(&call->answer.body, &listing->faults);
	buf_add_text(&call->answer.heading, call->answer.body.len > 0 ? "\n\n" : "");
	if (walk->since > 0)
		buf_printf(&call->answer.notes, "Only documents changed since %s are counted.\n",
		    call_string(call, "since"));
	if (walk->unidentified > 0)
		buf_printf(&call->answer.notes,
		    "Left out: %zu record%s from the server without a valid uid or collection.\n",
		    walk->unidentified, plural(walk->unidentified));
}

/* When nothing opens, the likely cause is a wrong key, and that must not pass for an answer. */
static int
check_any_opened(const struct listing *listing, struct error *err)
{
	for (size_t i = 0; i < listing->count; i++)
		if (listing->collections[i].unopened < listing->collections[i].documents)
			return 0;
	return fail(
	    err, ERR_DECRYPTION, "No document could be opened.%s", buf_text(&listing->faults));
}

static int
list_vault(struct ursalock *vault)
{
	struct call *call = vault->call;
	struct listing listing = {.vault = vault, .query = call_string(call, "query")};
	struct ursalock_walk walk = {
	    .collection = call_string(call, "collection"), .context = &listing, .visit = visit};

	if ((walk.collection != NULL && ursalock_permit(vault, walk.collection) != 0) ||
	    read_since(call, &walk.since) != 0 || ursalock_walk(vault, &walk) != 0)
		return -1;
	if ((listing.count == 0 ? ursalock_check_vault(vault)
	                        : check_any_opened(&listing, &call->error)) != 0)
		return -1;
	add_summary(call, &listing, &walk);
	return 0;
}

static int
list(struct call *call)
{
	return ursalock_run(call, list_vault);
}

const struct tool ursalock_list = {
    .name = "ursalock_list",
    .title = "List ursalock documents",
    .description = "The decrypted JSON documents of one collection in the user's ursalock vault, "
                   "newest first. With no collection, the collections and their sizes.",
    .params = {PARAM(.name = "collection", .description = "Its exact name."),
        PARAM(.name = "query", .description = "Words that must all be in a document."),
        PARAM(.name = "since",
            .description = "Only those changed since then: Unix seconds or YYYY-MM-DD (UTC)."),
        &page_param},
    .run = list,
};
