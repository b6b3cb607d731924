/* What one setting's value means: on, off, a reference to another value, or a usable secret. */
#include "getbased/base/settings/settings.h"

#include "getbased/base/mem.h"
#include "getbased/base/text/utf8.h"

#define SECRET_MAX_BYTES 4096
#define UNDECRYPTED_PREFIX "__encrypted__:" /* how Claude Desktop stores a sensitive field */

static bool
is_one_of(const char *value, const char *words)
{
	for (struct span rest = span_of(words), word; span_next(&rest, ' ', &word);)
		if (span_equal_nocase(word, span_trim(span_of(value))))
			return true;
	return false;
}

bool
setting_is_on(const char *value)
{
	return is_one_of(value, "1 true yes on");
}

bool
setting_is_off(const char *value)
{
	return is_one_of(value, "0 false no off none disabled");
}

bool
setting_is_reference(const char *value)
{
	/* Clients' and shells' placeholders, then password managers' addresses. */
	static const struct {
		const char *start, *end;
	} forms[] = {{"${", "}"}, {"$(", ")"}, {"{{", "}}"}, {"{env:", "}"}, {"{file:", "}"},
	    {"<", ">"}, {"`", "`"}, {"$env:", ""}, {"env:", ""}, {"secretref:", ""},
	    {"secretref-env:", ""}, {"op://", ""}, {"pass://", ""}, {"bw://", ""}, {"bws://", ""},
	    {"keeper://", ""}, {"vault://", ""}, {"keychain://", ""}, {"ref+", ""},
	    {UNDECRYPTED_PREFIX, ""}};
	struct span text = utf8_unquote(span_of(value));

	for (size_t i = 0; i < COUNT_OF(forms); i++)
		if (span_starts_nocase(text, span_of(forms[i].start)) &&
		    span_ends(text, forms[i].end))
			return true;
	/* $NAME and %NAME%, or ${NAME} as a part of the value. */
	if (span_skip(&text, "$") || (span_skip(&text, "%") && span_chop(&text, "%")))
		return span_is_word(text, "_", SECRET_MAX_BYTES) && !is_digit(text.data[0]);
	text = span_from(text, span_find(text, SPAN("${")));
	return span_find(text, SPAN("}")) != SPAN_NOT_FOUND;
}

int
setting_check_filled(const char *name, const char *value, struct error *err)
{
	if (!setting_is_reference(value))
		return 0;
	if (span_starts(span_of(value), UNDECRYPTED_PREFIX))
		return fail(err, ERR_SETTING,
		    "Claude Desktop did not decrypt %s, so nothing was sent. "
		    "Enter that sensitive field again and save it, then quit Claude Desktop and "
		    "start it again.",
		    name);
	return fail(err, ERR_SETTING,
	    "%s holds a reference that nothing filled in, not the value itself, so nothing was "
	    "sent. Make sure that the client or password manager which should fill it in knows "
	    "that name, or take the setting out and store the value with `getbased-mcp connect`.",
	    name);
}

int
setting_check_secret(const char *name, const char *value, struct error *err)
{
	if (setting_check_filled(name, value, err) != 0)
		return -1;
	for (size_t i = 0; value != NULL && value[i] != '\0'; i++) {
		unsigned char c = (unsigned char)value[i];
		const char *problem = i >= SECRET_MAX_BYTES ? "is far too long"
		    : c < ' ' || c == 0x7f ? "has a line break or another control character inside"
		    : c == ' '             ? "has a space inside"
		    : c > 0x7f             ? "has a character that is not ASCII, such as “…”"
		                           : NULL;

		if (problem != NULL)
			return fail(err, ERR_SETTING,
			    "%s is malformed: it %s, so it was not used. Copy it again, "
			    "whole and on one line.",
			    name, problem);
	}
	return 0;
}
