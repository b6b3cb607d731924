#include "getbased/services/scrub.h"

#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"

#define MAX_FORMS 9     /* itself, two of hex, and two alphabets at three offsets */
#define MAX_SPELLINGS 3 /* of one character at one place */
#define ESCAPE_START (1U << MAX_FORMS)
#define LONGEST_ESCAPE ESCAPED_UNIT_BYTES

struct scrubber {
	struct buf forms[MAX_FORMS];
	size_t count;

	/* For each byte, a bit for each form that can have it first, or second. */
	uint16_t first[256], second[256];

	/* "%25" is one character or three, so a match in the making can end at several places. */
	size_t *ends, *next_ends;

	struct buf held;
	size_t covered; /* how much of what comes next belongs to the last mark */
};

/* The text from some place on, and whether a match was still possible where it ran out. */
struct attempt {
	struct span text;
	bool ran_out;
};

static bool
starts_escape(char c)
{
	return c == '%' || c == '\\';
}

/* Whether the lead stands at *at, and then the value in that many hex digits. Moves past them. */
static bool
take(struct attempt *attempt, size_t *at, struct span lead, uint32_t value, size_t digits)
{
	size_t len = lead.len + digits;

	for (size_t i = 0; i < len; i++) {
		char c;

		if (*at + i == attempt->text.len) {
			attempt->ran_out = true;
			return false;
		}
		c = attempt->text.data[*at + i];
		if (i < lead.len ? c != lead.data[i]
		                 : hex_value(c) != (int)(value >> 4 * (len - 1 - i) & 0xf))
			return false;
	}
	*at += len;
	return true;
}

static bool
take_bytes(struct attempt *attempt, size_t *at, struct span bytes)
{
	for (size_t i = 0; i < bytes.len; i++)
		if (!take(attempt, at, SPAN("%"), (uint8_t)bytes.data[i], 2) &&
		    !take(attempt, at, (struct span){bytes.data + i, 1}, 0, 0))
			return false;
	return true;
}

static bool
take_json_escape(struct attempt *attempt, size_t *at, uint32_t code)
{
	const char brief[] = {'\\', (char)code};

	if (code > 0xffff)
		return take(attempt, at, SPAN("\\u"), 0xd7c0 + (code >> 10), 4) &&
		    take(attempt, at, SPAN("\\u"), 0xdc00 + (code & 0x3ff), 4);
	return take(attempt, at, SPAN("\\u"), code, 4) ||
	    ((code == '"' || code == '\\' || code == '/') &&
	        take(attempt, at, (struct span){brief, sizeof(brief)}, 0, 0));
}

/* Finds where each spelling of one character would end. Gives how many there are. */
static size_t
spell(struct attempt *attempt, size_t at, struct span bytes, uint32_t code,
    size_t ends[static MAX_SPELLINGS])
{
	size_t count = 0, end = at;

	if (take_bytes(attempt, &end, bytes))
		ends[count++] = end;
	end = at;
	if (take_json_escape(attempt, &end, code))
		ends[count++] = end;
	end = at;
	if ((code == ' ' && take(attempt, &end, SPAN("+"), 0, 0)) ||
	    (code == '%' && take(attempt, &end, SPAN("%"), 0, 0)))
		ends[count++] = end;
	return count;
}

/* Keeps the set in order. A new end is always among the last few. */
static void
add_end(size_t *set, size_t *count, size_t end)
{
	size_t at = *count;

	while (at > 0 && set[at - 1] > end)
		at--;
	if (at > 0 && set[at - 1] == end)
		return;
	memmove(set + at + 1, set + at, (*count - at) * sizeof(*set));
	set[at] = end;
	++*count;
}

/* How much of the form stands there plainly, in ASCII that can be read in one way only. */
static size_t
plain_start(struct span text, struct span form)
{
	size_t len = 0;

	while (len < form.len && len < text.len && text.data[len] == form.data[len] &&
	    (uint8_t)form.data[len] < 0x80 && !starts_escape(form.data[len]))
		len++;
	return len;
}

/* The length of the longest match of the form at the start of the text, or 0. */
static size_t
match(const struct scrubber *scrubber, struct attempt *attempt, struct span form)
{
	size_t *ends = scrubber->ends, *next = scrubber->next_ends, count = 1;

	ends[0] = plain_start(attempt->text, form);
	for (size_t at = ends[0]; at < form.len && count > 0;) {
		struct span bytes = {form.data + at, 1};
		uint32_t code = (uint8_t)form.data[at];
		size_t *done = ends, next_count = 0, len;

		if (code >= 0x80 && (len = utf8_decode(span_from(form, at), &code)) > 0)
			bytes.len = len;
		for (size_t i = 0; i < count; i++) {
			size_t found[MAX_SPELLINGS];

			for (size_t n = spell(attempt, ends[i], bytes, code, found); n > 0; n--)
				add_end(next, &next_count, found[n - 1]);
		}
		ends = next;
		next = done;
		count = next_count;
		at += bytes.len;
	}
	return count > 0 ? ends[count - 1] : 0;
}

/* Without a branch, and so any byte for what is no %XX: a form tried in vain does no harm. */
static uint8_t
escaped_byte(const char *escape)
{
	unsigned high = (uint8_t)escape[1], low = (uint8_t)escape[2];

	return (uint8_t)((high + (high >> 6) * 9) << 4 | ((low + (low >> 6) * 9) & 0xf));
}

/* The forms that could begin with what the escape stands for. All of it is there to be read. */
static unsigned
forms_after_escape(const struct scrubber *scrubber, const char *escape)
{
	long unit;

	if (escape[0] == '%') {
		unsigned forms = scrubber->first[escaped_byte(escape)];

		/* Only the first form can hold a % that stands for itself. */
		return escape[3] == '%' ? forms & (scrubber->second[escaped_byte(escape + 3)] | 1U)
		                        : forms;
	}
	if ((unit = escaped_unit((struct span){escape, LONGEST_ESCAPE})) < 0)
		return scrubber->first[(uint8_t)escape[1]];
	if (unit < 0x80)
		return scrubber->first[unit];
	/* Only the first form, the secret itself, can be other than ASCII. */
	return (uint8_t)scrubber->forms[0].data[0] >= 0x80;
}

/* Moves on to where a match could begin, and gives the forms that are worth trying there. */
static unsigned
next_candidates(const struct scrubber *scrubber, struct span text, size_t *place)
{
	const uint8_t *bytes = (const uint8_t *)text.data;
	unsigned forms = 0;
	size_t at;

	for (at = *place; at + LONGEST_ESCAPE <= text.len; at++) {
		if ((forms = scrubber->first[bytes[at]] & scrubber->second[bytes[at + 1]]) == 0)
			continue;
		if ((forms & ESCAPE_START) != 0)
			forms =
			    (forms | forms_after_escape(scrubber, text.data + at)) & ~ESCAPE_START;
		if (forms != 0)
			break;
	}
	*place = at;
	return forms != 0 ? forms : ESCAPE_START - 1;
}

/* Gives how much of the text is settled. */
static size_t
scan(struct scrubber *scrubber, struct buf *out, struct span text, bool is_last)
{
	size_t at = 0, written = scrubber->covered;

	for (; at < text.len; at++) {
		unsigned forms = next_candidates(scrubber, text, &at);
		struct attempt attempt = {span_from(text, at), false};
		size_t longest = 0;

		for (size_t i = 0, len; i < scrubber->count; i++)
			if ((forms >> i & 1) != 0 &&
			    (len = match(scrubber, &attempt, buf_span(&scrubber->forms[i]))) >
			        longest)
				longest = len;
		if (attempt.ran_out && !is_last)
			break;
		if (longest > 0 && at >= written) {
			buf_add_span(out, span_from(span_head(text, at), written));
			buf_add_text(out, SCRUB_MARK);
		}
		if (longest > 0 && at + longest > written)
			written = at + longest;
	}
	buf_add_span(out, span_from(span_head(text, at), written));
	scrubber->covered = written > at ? written - at : 0;
	return at;
}

static void
scrub(struct scrubber *scrubber, struct buf *out, struct span text, bool is_last)
{
	struct buf rest = {0};

	if (scrubber->held.len > 0) {
		buf_add_span(&scrubber->held, text);
		text = buf_span(&scrubber->held);
	}
	/* With a gap in the stream, the two parts of a match would pass. */
	if (scrubber->held.failed) {
		out->failed = true;
		return;
	}
	text = span_from(text, scan(scrubber, out, text, is_last));
	if (text.len > 0)
		buf_add_span(&rest, text);
	buf_free(&scrubber->held);
	scrubber->held = rest;
}

void
scrub_more(struct scrubber *scrubber, struct buf *out, struct span piece)
{
	scrub(scrubber, out, piece, false);
}

void
scrub_last(struct scrubber *scrubber, struct buf *out, struct span piece)
{
	scrub(scrubber, out, piece, true);
}

static void
allow(uint16_t table[static 256], struct span bytes, unsigned bit)
{
	for (size_t i = 0; i < bytes.len; i++)
		table[(uint8_t)bytes.data[i]] |= (uint16_t)bit;
	if (span_is(bytes, " "))
		table['+'] |= (uint16_t)bit;
}

/* The form is a part of the text, and may be known already. False without memory. */
static bool
add_form(struct scrubber *scrubber, const struct buf *text, size_t start, size_t end)
{
	struct span form = span_from(span_head(buf_span(text), end), start);
	unsigned bit = 1U << scrubber->count;

	if (text->failed)
		return false;
	for (size_t i = 0; i < scrubber->count; i++)
		if (span_equal(buf_span(&scrubber->forms[i]), form))
			return true;
	allow(scrubber->first, span_head(form, 1), bit);
	allow(scrubber->second, span_head(span_from(form, 1), 1), bit);
	allow(scrubber->second, SPAN("%\\"), bit);
	buf_add_span(&scrubber->forms[scrubber->count], form);
	return !scrubber->forms[scrubber->count++].failed;
}

static bool
add_hex(struct scrubber *scrubber, struct span secret, const char *digits)
{
	struct buf text = {0};
	bool added;

	for (size_t i = 0; i < secret.len; i++) {
		buf_add_char(&text, digits[(uint8_t)secret.data[i] >> 4]);
		buf_add_char(&text, digits[(uint8_t)secret.data[i] & 0xf]);
	}
	added = add_form(scrubber, &text, 0, text.len);
	buf_free(&text);
	return added;
}

/* Only the characters whose six bits are all the secret's. */
static bool
add_base64(struct scrubber *scrubber, struct span secret, size_t offset, enum base64_form alphabet)
{
	struct buf bytes = {0}, text = {0};
	bool added;

	buf_add(&bytes, "..", offset);
	buf_add_span(&bytes, secret);
	base64_encode(&text, buf_text(&bytes), bytes.len, alphabet);
	added = !bytes.failed && add_form(scrubber, &text, (offset * 8 + 5) / 6, bytes.len * 8 / 6);
	buf_free(&bytes);
	buf_free(&text);
	return added;
}

static bool
add_forms(struct scrubber *scrubber, struct span secret)
{
	struct buf text = {0};
	bool added;

	buf_add_span(&text, secret);
	added = add_form(scrubber, &text, 0, text.len) &&
	    add_hex(scrubber, secret, "0123456789abcdef") &&
	    add_hex(scrubber, secret, "0123456789ABCDEF");
	for (size_t offset = 0; added && offset < 3; offset++)
		added = add_base64(scrubber, secret, offset, BASE64_STANDARD) &&
		    add_base64(scrubber, secret, offset, BASE64_URL);
	buf_free(&text);
	return added;
}

struct scrubber *
scrubber_new(struct span secret)
{
	struct scrubber *scrubber = mem_calloc(1, sizeof(*scrubber));
	/* Only the secret itself can hold % or \, and its match is no longer than this. */
	size_t most_ends = secret.len * LONGEST_ESCAPE + 1;

	if (scrubber == NULL || (scrubber->ends = mem_calloc(most_ends, sizeof(size_t))) == NULL ||
	    (scrubber->next_ends = mem_calloc(most_ends, sizeof(size_t))) == NULL ||
	    !add_forms(scrubber, secret)) {
		scrubber_free(scrubber);
		return NULL;
	}
	allow(scrubber->first, SPAN("%\\"), ESCAPE_START);
	allow(scrubber->second, SPAN("0123456789abcdefABCDEFu\"\\/"), ESCAPE_START);
	return scrubber;
}

void
scrubber_free(struct scrubber *scrubber)
{
	if (scrubber == NULL)
		return;
	for (size_t i = 0; i < scrubber->count; i++)
		buf_free(&scrubber->forms[i]);
	mem_free(scrubber->ends);
	mem_free(scrubber->next_ends);
	buf_free(&scrubber->held);
	mem_free(scrubber);
}
