/* The search for a secret's forms in a stream, in whichever way each character is escaped. */
#include "getbased/services/scrub.h"

#include <stdint.h>
#include <string.h>

#include "escape.h"
#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"

/* Of the secret and of its spelling as sent: two charsets, two cases of hex, and six base64s. */
#define MAX_FORMS 20
#define ALL_FORMS ((1U << MAX_FORMS) - 1)
#define MAY_BE_ESCAPE (1U << MAX_FORMS)

/* A partial match: this much of the form was found in this much of the text. */
struct state {
	size_t form_at, text_at;
};

struct scrubber {
	struct buf forms[MAX_FORMS];
	size_t form_count;

	/* For each byte, a bit for each form that has it first, or second. */
	uint32_t first[256], second[256];
	uint32_t second_or_escape[256]; /* as second, but an escape could stand for anything */
	unsigned non_ascii_first;       /* the forms that begin beyond ASCII */

	/* The partial matches that are still to be followed, in order and without repeats. */
	struct state *states;
	size_t next_state, state_count;

	struct buf held;
	size_t covered; /* how much of what comes next belongs to the last mark */
};

/* The search at one place of the stream. */
struct search {
	struct span text; /* from that place on */
	bool needs_more;  /* a match was still possible where the text ended */
};

/* A new state always belongs among the last few, so the search for its place is short. */
static void
add_state(struct scrubber *scrubber, struct state state)
{
	size_t at = scrubber->state_count;
	struct state *states = scrubber->states;

	for (; at > scrubber->next_state && states[at - 1].form_at >= state.form_at; at--) {
		if (states[at - 1].form_at > state.form_at ||
		    states[at - 1].text_at > state.text_at)
			continue;
		if (states[at - 1].text_at == state.text_at)
			return;
		break;
	}
	states = scrubber->states = mem_extend(states, scrubber->state_count, sizeof(state));
	for (size_t i = scrubber->state_count++; i > at; i--)
		states[i] = states[i - 1];
	states[at] = state;
}

static bool
take_state(struct scrubber *scrubber, struct state *state)
{
	size_t left = scrubber->state_count - scrubber->next_state;

	if (left == 0)
		return false;
	*state = scrubber->states[scrubber->next_state++];
	/* The room of the states that are done is used again once they are the majority. */
	if (scrubber->next_state >= left--) {
		for (size_t i = 0; i < left; i++)
			scrubber->states[i] = scrubber->states[scrubber->next_state + i];
		scrubber->next_state = 0;
		scrubber->state_count = left;
	}
	return true;
}

/* Returns how many bytes at the start of the form the decoding stands for, or 0. */
static size_t
decoding_matches(const struct decoding *decoding, struct span form)
{
	uint32_t code;

	if (decoding->byte_count == 0)
		return (uint8_t)form.data[0] >= 0x80 ? utf8_decode(form, &code) : 0;
	if (decoding->bytes[0] != form.data[0])
		return decoding->bytes[0] == '+' && form.data[0] == ' ';
	for (size_t i = 1; i < decoding->byte_count; i++)
		if (i == form.len || decoding->bytes[i] != form.data[i])
			return 0;
	return decoding->byte_count;
}

/* Returns the length of the longest match of the form at the start of the text, or 0. */
static size_t
match_form(struct scrubber *scrubber, struct search *search, struct span form)
{
	struct span text = search->text;
	struct state state = {0};
	size_t longest = 0, at = 0;

	/* Up to the first escape there is only one way to read the text. */
	while (at < form.len && at < text.len && text.data[at] == form.data[at] &&
	    !escape_is_introducer(text.data[at]))
		at++;
	state.form_at = state.text_at = at;
	do {
		struct decodings found;

		if (state.form_at == form.len) {
			longest = state.text_at;
			continue;
		}
		escape_decode(&found, span_from(text, state.text_at));
		search->needs_more |= found.needs_more;
		for (const struct decoding *d = found.items; d < found.items + found.count; d++) {
			size_t len = decoding_matches(d, span_from(form, state.form_at));

			if (len > 0)
				add_state(scrubber,
				    (struct state){state.form_at + len, state.text_at + d->length});
		}
	} while (take_state(scrubber, &state));
	return longest;
}

/* Returns the forms that could have what starts the text as their second byte. */
static inline unsigned
forms_with_second(const struct scrubber *scrubber, struct span text)
{
	int byte = escape_simple_byte(text);

	if (byte >= 0)
		return scrubber->second[byte] | scrubber->second['%'];
	return text.len > 0 ? scrubber->second_or_escape[(uint8_t)text.data[0]] & ALL_FORMS
	                    : ALL_FORMS;
}

/* Returns the forms that could begin with the escape at the start of the text. */
static unsigned
forms_at_escape(const struct scrubber *scrubber, struct span text)
{
	struct decodings found;
	unsigned forms = 0;
	int byte = escape_simple_byte(text);

	/* A long URL is little else than these, so they are judged without a full decoding. */
	if (byte >= 0)
		return (scrubber->first['%'] & ALL_FORMS) |
		    (scrubber->first[byte] & forms_with_second(scrubber, span_from(text, 3)));
	escape_decode(&found, text);
	for (const struct decoding *d = found.items; d < found.items + found.count; d++)
		forms |= d->byte_count > 0 ? scrubber->first[(uint8_t)d->bytes[0]]
		                           : scrubber->non_ascii_first;
	return found.needs_more ? ALL_FORMS : forms & ALL_FORMS;
}

/* Moves on to where a match could begin, and returns the forms that are worth trying there. */
static unsigned
next_candidates(const struct scrubber *scrubber, struct span text, size_t *place)
{
	const uint8_t *bytes = (const uint8_t *)text.data;
	unsigned forms = 0;
	size_t at;

	for (at = *place; at + 1 < text.len; at++) {
		if ((forms = scrubber->first[bytes[at]] &
		            scrubber->second_or_escape[bytes[at + 1]]) == 0)
			continue;
		if ((forms & MAY_BE_ESCAPE) != 0)
			forms = forms_at_escape(scrubber, span_from(text, at));
		else
			forms &= forms_with_second(scrubber, span_from(text, at + 1));
		if (forms != 0)
			break;
	}
	*place = at;
	return forms != 0 ? forms : ALL_FORMS;
}

/* Writes the text up to where a match cannot be decided yet, and returns that offset. */
static size_t
scan(struct scrubber *scrubber, struct buf *out, struct span text, bool is_last)
{
	size_t at = 0, written = scrubber->covered;

	for (; at < text.len; at++) {
		unsigned forms = next_candidates(scrubber, text, &at);
		struct search search = {span_from(text, at), false};
		size_t longest = 0;

		for (const struct buf *form = scrubber->forms; forms != 0; form++, forms >>= 1) {
			size_t len = (forms & 1) != 0 && form->len > 0
			    ? match_form(scrubber, &search, (struct span){form->data, form->len})
			    : 0;

			if (len > longest)
				longest = len;
		}
		if (search.needs_more && !is_last)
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
mark_bytes(uint32_t table[static 256], struct span bytes, unsigned bit)
{
	for (size_t i = 0; i < bytes.len; i++)
		table[(uint8_t)bytes.data[i]] |= bit;
	if (span_is(bytes, " "))
		table['+'] |= bit;
}

/* Two ways of writing a secret may come to the same form, which is kept once. */
static void
add_form(struct scrubber *scrubber, struct span form)
{
	unsigned bit = 1U << scrubber->form_count;

	for (size_t i = 0; i < scrubber->form_count; i++)
		if (span_equal(buf_span(&scrubber->forms[i]), form))
			return;
	mark_bytes(scrubber->first, span_head(form, 1), bit);
	mark_bytes(scrubber->second, span_head(span_from(form, 1), 1), bit);

	if ((uint8_t)form.data[0] >= 0x80)
		scrubber->non_ascii_first |= bit;
	buf_add_span(&scrubber->forms[scrubber->form_count++], form);
}

/* getbased-run passes a reply on in the charset that it came in. */
static void
add_latin1(struct scrubber *scrubber, struct span secret)
{
	struct buf text = {0};

	while (secret.len > 0) {
		uint32_t code = utf8_next(&secret);

		if (code > 0xff)
			return;
		buf_add_char(&text, (char)code);
	}
	add_form(scrubber, buf_span(&text));
}

static void
add_hex(struct scrubber *scrubber, struct span secret, const char *digits)
{
	struct buf text = {0};

	for (size_t i = 0; i < secret.len; i++) {
		buf_add_char(&text, digits[(uint8_t)secret.data[i] >> 4]);
		buf_add_char(&text, digits[(uint8_t)secret.data[i] & 0xf]);
	}
	add_form(scrubber, buf_span(&text));
}

/* The form has only those characters whose six bits are all the secret's. */
static void
add_base64(struct scrubber *scrubber, struct span secret, size_t offset, enum base64_form alphabet)
{
	struct buf bytes = {0}, text = {0};

	buf_add(&bytes, "..", offset);
	buf_add_span(&bytes, secret);
	base64_encode(&text, bytes.data, bytes.len, alphabet);
	add_form(scrubber,
	    span_from(span_head(buf_span(&text), bytes.len * 8 / 6), (offset * 8 + 5) / 6));
}

static void
add_forms(struct scrubber *scrubber, struct span secret)
{
	add_form(scrubber, secret);
	add_latin1(scrubber, secret);
	add_hex(scrubber, secret, "0123456789abcdef");
	add_hex(scrubber, secret, "0123456789ABCDEF");
	for (size_t offset = 0; offset < 3; offset++) {
		add_base64(scrubber, secret, offset, BASE64_STANDARD);
		add_base64(scrubber, secret, offset, BASE64_URL);
	}
	mark_bytes(scrubber->first, SPAN(ESCAPE_INTRODUCERS), MAY_BE_ESCAPE);
	for (size_t byte = 0; byte < COUNT_OF(scrubber->second); byte++)
		scrubber->second_or_escape[byte] = MAY_BE_ESCAPE |
		    (escape_is_introducer((char)byte) ? ALL_FORMS : scrubber->second[byte]);
}

struct scrubber *
scrubber_new(struct span secret)
{
	struct scrubber *scrubber = mem_calloc(1, sizeof(*scrubber));

	add_forms(scrubber, secret);
	return scrubber;
}

struct scrubber *
scrubber_new_for_query(struct span secret)
{
	struct scrubber *scrubber = scrubber_new(secret);
	struct buf sent = {0};

	url_add_escaped(&sent, secret);
	add_forms(scrubber, buf_span(&sent));
	return scrubber;
}
