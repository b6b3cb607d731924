/* Borrowed bytes with a length. A span is not NUL-terminated, and no test here uses the locale. */
#ifndef GETBASED_BASE_SPAN_H
#define GETBASED_BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

struct span {
	const char *data;
	size_t len;
};

#define SPAN(literal) ((struct span){"" literal, sizeof(literal) - 1})
#define SPAN_NOT_FOUND ((size_t)-1)

/* For "%.*s". */
#define SPAN_ARGS(span) (int)(span).len, ((span).data != NULL ? (span).data : "")

static inline bool
is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool
is_alpha(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool
is_alnum(char c)
{
	return is_digit(c) || is_alpha(c);
}

static inline bool
is_space(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline char
to_lower(char c)
{
	return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* The value of a hex digit in either case, or -1. */
static inline int
hex_value(char c)
{
	if (is_digit(c))
		return c - '0';
	return to_lower(c) >= 'a' && to_lower(c) <= 'f' ? to_lower(c) - 'a' + 10 : -1;
}

/* NULL gives the empty span. */
struct span span_of(const char *text);

/* The first len bytes, and all after the first offset bytes. Both stop at the span's end. */
static inline struct span
span_head(struct span s, size_t len)
{
	return (struct span){s.data, len < s.len ? len : s.len};
}

static inline struct span
span_from(struct span s, size_t offset)
{
	if (offset > s.len)
		offset = s.len;
	return offset == 0 ? s : (struct span){s.data + offset, s.len - offset};
}

/* Without ASCII white space at either end. */
struct span span_trim(struct span s);

bool span_equal(struct span a, struct span b);
bool span_equal_nocase(struct span a, struct span b);
bool span_starts_nocase(struct span s, struct span prefix);
bool span_ends(struct span s, const char *suffix);

/* Whether s has 1 to max bytes, each an ASCII letter, a digit or one of extra. */
bool span_is_word(struct span s, const char *extra, size_t max);

/* The offset of needle's first occurrence, or SPAN_NOT_FOUND. */
size_t span_find(struct span s, struct span needle);

/*
 * This and span_chop drop the prefix or suffix if it is there, and say whether it was. They are
 * inline, so that a literal comes to a few comparisons.
 */
static inline bool
span_skip(struct span *s, const char *prefix)
{
	size_t len = 0;

	/* Most calls fail at the first byte, so the prefix is not measured first. */
	for (; prefix[len] != '\0'; len++)
		if (len == s->len || s->data[len] != prefix[len])
			return false;
	*s = span_from(*s, len);
	return true;
}

static inline bool
span_starts(struct span s, const char *prefix)
{
	return span_skip(&s, prefix);
}

static inline bool
span_chop(struct span *s, const char *suffix)
{
	size_t len = strlen(suffix);

	if (len > s->len || !span_starts(span_from(*s, s->len - len), suffix))
		return false;
	s->len -= len;
	return true;
}

/* NULL is the empty text. */
static inline bool
span_is(struct span s, const char *text)
{
	return (text == NULL || span_skip(&s, text)) && s.len == 0;
}

/* Takes the bytes before the next separator, or all, off rest. False once rest is empty. */
bool span_next(struct span *rest, char separator, struct span *field);

/* As span_next for lines; the line comes without its LF or CRLF. */
bool span_next_line(struct span *rest, struct span *line);

/* Reads all of s as a decimal integer of at most 18 digits, with an optional minus sign. */
bool span_to_integer(struct span s, long long *value);

/* Reads all of s as a finite number in JSON's notation. */
bool span_to_number(struct span s, double *value);

/* The length of the number in JSON's notation at the start of s, or 0. */
size_t span_number_length(struct span s);

#endif
