/* Properties of the scrubber and of the path check, on seeded random input. */
#include "unit.h"

#include <sodium.h>
#include <string.h>

#include "getbased/base/text/utf8.h"
#include "getbased/services/scrub.h"
#include "sources/services/target.h"

#define PICK(seed, items) ((items)[random_below(seed, COUNT_OF(items))])

static void
add_random_secret(struct buf *out, uint64_t *seed, size_t len)
{
	static const char *const pieces[] = {"a", "b", "Z", "7", "-", "_", "/", "+", "=", " ", "\"",
	    "\\", "%", "%25", "%41", "\\u0041", "&", "&amp;", ";", "#", "~", "?", "é", "€", "😀"};

	/* The ends are unlike the rest, so that no match can be read as a longer one. */
	buf_add_char(out, 's');
	while (out->len < len - 1)
		buf_add_text(out, PICK(seed, pieces));
	buf_add_char(out, 'k');
}

static void
add_random_form(struct buf *out, uint64_t *seed, struct span secret)
{
	static char text[2 * SECRET_MAX_BYTES];
	size_t kind = random_below(seed, 6), offset = random_below(seed, 3);
	struct buf bytes = {0};

	if (kind < 2)
		buf_add_span(out, secret);
	for (size_t i = 0; (kind == 2 || kind == 3) && i < secret.len; i++)
		buf_printf(out, kind == 2 ? "%02x" : "%02X", (uint8_t)secret.data[i]);
	if (kind < 4)
		return;
	buf_add(&bytes, "me", offset);
	buf_add_span(&bytes, secret);
	sodium_bin2base64(text, sizeof(text), (const uint8_t *)bytes.data, bytes.len,
	    kind == 4 ? sodium_base64_VARIANT_ORIGINAL : sodium_base64_VARIANT_URLSAFE);
	buf_add_span(out, span_from((struct span){text, bytes.len * 4 / 3}, offset + (offset > 0)));
}

/* Adds one character in one of its spellings, which may be the character itself. */
static void
add_random_escape(struct buf *out, uint64_t *seed, struct span bytes, uint32_t code)
{
	static const char *const names[] = {['&'] = "amp",
	    ['"'] = "quot",
	    ['+'] = "plus",
	    ['/'] = "sol",
	    ['%'] = "percnt",
	    ['\\'] = "bsol",
	    [';'] = "semi",
	    ['#'] = "num",
	    [0xe9] = "eacute"};
	size_t way = random_below(seed, 12);

	if (way < 2) {
		for (size_t i = 0; i < bytes.len; i++)
			buf_printf(out, way == 0 ? "%%%02x" : "%%%02X", (uint8_t)bytes.data[i]);
	} else if (way == 2 && code > 0xffff) {
		buf_printf(out, "\\u%04x\\u%04X", 0xd800 + ((code - 0x10000) >> 10),
		    0xdc00 + code % 0x400);
	} else if (way == 2) {
		buf_printf(out, "\\u%04X", code);
	} else if (way < 5) {
		buf_printf(out, way == 3 ? "&#%03u;" : "&#x%X;", code);
	} else if (way < 7 && code < COUNT_OF(names) && names[code] != NULL) {
		buf_printf(out, "&%s;", names[code]);
	} else if (way < 9 && (code == '"' || code == '\\' || code == '/')) {
		buf_printf(out, "\\%c", (char)code);
	} else {
		buf_add_span(out, way < 9 && code == ' ' ? SPAN("+") : bytes);
	}
}

/* With two layers, each character of an escape gets a spelling of its own. */
static void
add_random_spelling(struct buf *out, uint64_t *seed, struct span form, size_t layers)
{
	while (form.len > 0) {
		struct span before = form;
		uint32_t code = utf8_next(&form);
		struct buf escape = {0};

		add_random_escape(&escape, seed, span_head(before, before.len - form.len), code);
		if (layers > 1)
			add_random_spelling(out, seed, buf_span(&escape), layers - 1);
		else
			buf_add_buf(out, &escape);
		buf_free(&escape);
	}
}

/* Matches, and near misses that lack their last character and must stay. */
static void
add_random_stream(struct buf *text, struct buf *expected, uint64_t *seed, struct span secret)
{
	static const char *const gaps[] = {
	    "", "|", "%|", "\\|", "%2|", "\\u00|", "|s|", "&|", "&#1|", "&amp|", "\n\xff|"};

	for (size_t left = random_below(seed, 6); left > 0; left--) {
		bool misses = random_below(seed, 3) == 0;
		const char *gap = PICK(seed, gaps);
		struct buf form = {0};
		size_t start = text->len;

		add_random_form(&form, seed, secret);
		add_random_spelling(text, seed, span_head(buf_span(&form), form.len - misses),
		    1 + random_below(seed, 2));
		buf_add_text(text, misses ? "|" : "");
		buf_add_span(
		    expected, misses ? span_from(buf_span(text), start) : SPAN(SCRUB_MARK));
		buf_add_text(text, gap);
		buf_add_text(expected, gap);
	}
}

TEST(every_spelling_goes_and_all_else_stays_wherever_the_stream_is_cut)
{
	for (uint64_t round = 0; round < 3000; round++) {
		struct buf secret = {0}, text = {0}, expected = {0}, out = {0};
		bool is_long = round % 500 == 0;
		struct scrubber *scrubber;
		uint64_t seed = round;
		struct mem_scope memory = {0};
		struct span rest;

		mem_enter(&memory);
		add_random_secret(&secret, &seed,
		    is_long ? SECRET_MAX_BYTES - 6 : SECRET_MIN_BYTES + random_below(&seed, 40));
		add_random_stream(&text, &expected, &seed, buf_span(&secret));
		scrubber = scrubber_new(buf_span(&secret));
		for (rest = buf_span(&text); rest.len > 0 && round % 10 != 1;) {
			size_t len = random_below(&seed, is_long ? 2000 : 2 + round % 50);

			scrub_more(scrubber, &out, span_head(rest, len));
			rest = span_from(rest, len);
		}
		scrub_last(scrubber, &out, rest);
		if (!span_equal(buf_span(&out), buf_span(&expected)))
			fail_test("Seed %d gives %s\n", (int)round, buf_text(&out));
		mem_release(&memory);
	}
}

TEST(matches_that_overlap_leave_nothing_between_them)
{
	struct scrubber *scrubber = scrubber_new(SPAN("abcdabcd"));
	struct buf out = {0};

	scrub_more(scrubber, &out, SPAN("<abcdabcdab"));
	scrub_last(scrubber, &out, SPAN("c%64abc>"));
	assert_span(buf_span(&out), "<" SCRUB_MARK "abc>");
}

/* As the most forgiving server reads it: decoded again and again, with \ for /, and cut at ; ? # or
 * NUL. */
static void
add_as_served(struct buf *out, struct span path, int decodings)
{
	struct buf text = {0};

	for (size_t i = 0; i < path.len; i++) {
		char c = path.data[i];

		if (c == '%' && i + 2 < path.len && hex_value(path.data[i + 1]) >= 0 &&
		    hex_value(path.data[i + 2]) >= 0) {
			c = (char)(hex_value(path.data[i + 1]) * 16 + hex_value(path.data[i + 2]));
			i += 2;
		}
		buf_add_char(&text, (char)(c == '\\' ? '/' : c));
	}
	if (decodings > 1)
		add_as_served(out, buf_span(&text), decodings - 1);
	path = decodings > 1 ? SPAN("") : span_of(buf_text(&text));
	for (struct span segment; span_next(&path, '/', &segment);) {
		segment = span_head(segment, strcspn(segment.data, ";?#"));
		if (span_is(segment, "..") && out->len > 0)
			buf_truncate(out, (size_t)(strrchr(out->data, '/') - out->data));
		else if (segment.len > 0 && !span_is(segment, "."))
			buf_printf(out, "/%.*s", SPAN_ARGS(segment));
	}
}

TEST(no_path_that_passes_leaves_its_rule_on_a_forgiving_server)
{
	static const char *const pieces[] = {"/", "/", "/", "a", ".", ".", "..", "%", "%25", "2e",
	    "%2e", "%2E", "%2f", "%252e", "%252F", "%32", "%3f", "%23", "%5c", "%3b", "%00", "%41",
	    "%40", "\\", ";", "?", "#", "-"};
	size_t passed = 0, strayed = 0;

	for (uint64_t round = 0; round < 200000; round++) {
		struct buf path = {0}, served = {0};
		uint64_t seed = round;
		struct mem_scope memory = {0};
		bool passes, strays;

		mem_enter(&memory);
		buf_add_text(&path, "/issues");
		add_random_pieces(&path, &seed, pieces, COUNT_OF(pieces), 6);
		passes = target_path_fault(buf_span(&path)) == NULL &&
		    target_is_beneath(buf_span(&path), SPAN("/issues"));
		add_as_served(&served, buf_span(&path), 1 + (int)(round % 4));
		buf_add_char(&served, '/');
		strays = !span_starts(buf_span(&served), "/issues/");
		if (passes && strays)
			fail_test("%s is served as %s\n", path.data, served.data);
		passed += passes && path.len > sizeof("/issues");
		strayed += strays && span_starts(buf_span(&path), "/issues/");
		mem_release(&memory);
	}
	assert_true(passed > 1000 && strayed > 300);
}

TEST(plain_paths_pass)
{
	static const char *const paths[] = {"/", "/a/", "/.well-known/a.b", "/a%40b/%C3%A9%20",
	    "/v1/models/m:generate", "/a(b='c'),d+e~*!$&", "/group%2Fapp", "/main...next",
	    "/100%25%20done.txt", "/me@example.org", "/%40scope/a%2541"};

	for (size_t i = 0; i < COUNT_OF(paths); i++)
		assert_null(target_path_fault(span_of(paths[i])));
}

TEST(a_secret_in_latin_1_goes_from_a_stream_that_is_not_decoded)
{
	struct buf out = {0};

	scrub_last(scrubber_new(SPAN("pässwörd")), &out, SPAN("<p\xe4ssw\xf6rd|p%E4ssw%F6rd>"));
	assert_span(buf_span(&out), "<" SCRUB_MARK "|" SCRUB_MARK ">");
}

RUN_TESTS(cmocka_unit_test(a_secret_in_latin_1_goes_from_a_stream_that_is_not_decoded),
    cmocka_unit_test(every_spelling_goes_and_all_else_stays_wherever_the_stream_is_cut),
    cmocka_unit_test(matches_that_overlap_leave_nothing_between_them),
    cmocka_unit_test(no_path_that_passes_leaves_its_rule_on_a_forgiving_server),
    cmocka_unit_test(plain_paths_pass))
