#include "getbased/sources/getbased/record/scope_mentions.h"

#include "getbased/sources/getbased/record/scope.h"

/* The "Name" of "- Name: ...". */
static bool
read_subject(struct span line, struct span *subject)
{
	size_t colon;

	if (!span_skip(&line, "- "))
		return false;
	colon = span_find(line, SPAN(": "));
	*subject = span_head(line, colon);
	return colon != SPAN_NOT_FOUND || span_chop(subject, ":");
}

/* The "Name" of "Name on DATE". */
static struct span
without_date(struct span subject)
{
	for (size_t at = subject.len; at-- > 0;)
		if (span_starts(span_from(subject, at), " on "))
			return span_head(subject, at);
	return subject;
}

int
mentions_gather(struct mentions *mentions, const struct context *context,
    const struct name_filter *scope, struct error *err)
{
	*mentions = (struct mentions){.scope = scope};
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		bool shared = scope_shares(scope, b->kind, b->name);
		struct span rest = b->body, line, name;

		if (!b->lab)
			continue;
		mentions->labs_withheld |= !shared;
		while (span_next_line(&rest, &line))
			if (read_subject(line, &name))
				name_set_add(shared ? &mentions->shared_markers
				                    : &mentions->withheld_markers,
				    name);
	}
	if (mentions->shared_markers.failed || mentions->withheld_markers.failed)
		return fail_memory(err);
	return 0;
}

void
mentions_free(struct mentions *mentions)
{
	name_set_free(&mentions->shared_markers);
	name_set_free(&mentions->withheld_markers);
}

/* A name that is not known to be shared alone might be the withheld marker's. */
static bool
shares_marker(struct mentions *mentions, struct span name)
{
	return !mentions->labs_withheld ||
	    (name_set_has(&mentions->shared_markers, name) &&
	        !name_set_has(&mentions->withheld_markers, name));
}

static bool
is_closing_tag(struct span line, struct span rest)
{
	return rest.len == 0 && span_starts(line, "[/");
}

/* A note runs on over lines, until the next one starts. */
static void
add_notes(struct buf *out, struct mentions *mentions, struct span rest, bool dated)
{
	struct span line, subject;

	for (bool shared = true; span_next_line(&rest, &line);) {
		if (read_subject(line, &subject))
			shared = shares_marker(mentions, dated ? without_date(subject) : subject);
		if (shared || is_closing_tag(line, rest)) {
			buf_add_span(out, line);
			buf_add_char(out, '\n');
		}
	}
}

static void
add_listing_line(struct buf *out, const struct name_filter *scope, struct span line)
{
	struct span items = listing_items(line), item;
	size_t kept = 0, cut = 0;

	buf_add_span(out, span_head(line, line.len - items.len));
	while (span_next(&items, ',', &item)) {
		if (!scope_shares(scope, BLOCK_SECTION, listing_category(item))) {
			cut++;
			continue;
		}
		buf_add_text(out, kept++ > 0 ? ", " : "");
		buf_add_span(out, span_trim(item));
	}
	buf_add_text(out, kept == 0 && cut > 0 ? "(none in the shared sections)\n" : "\n");
}

static void
add_listing(struct buf *out, struct mentions *mentions, struct span rest)
{
	struct span line, subject;

	while (span_next_line(&rest, &line)) {
		bool names_a_marker = read_subject(line, &subject);

		if (!names_a_marker && !span_starts(line, "[") && !span_starts(line, "#")) {
			add_listing_line(out, mentions->scope, line);
		} else if (!names_a_marker || shares_marker(mentions, subject)) {
			buf_add_span(out, line);
			buf_add_char(out, '\n');
		}
	}
}

void
mentions_add_without(
    struct buf *out, struct mentions *mentions, const struct block *block, struct span lines)
{
	bool dated = span_is(block->name, "markerValueNotes");

	if (block->kind == BLOCK_INDEX || block->kind == BLOCK_CRITICAL)
		add_listing(out, mentions, lines);
	else if (dated || span_is(block->name, "markerNotes"))
		add_notes(out, mentions, lines, dated);
	else
		buf_add_span(out, lines);
}
