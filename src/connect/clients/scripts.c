/* Finds the variables that an older entry's command sets on its way to the server. */
#include "places.h"

#include <string.h>

#include "getbased/base/os/file.h"
#include "getbased/base/text/encoding.h"

#define SCRIPT_MAX_BYTES ((size_t)64 << 10)
#define WORD_MAX_BYTES 4096

/* A word ends at its quote, or else at a space that follows no comma. */
static struct span
word_at(struct span text)
{
	size_t len = 0;

	text = span_head(text, WORD_MAX_BYTES);
	if (span_starts(text, "'") || span_starts(text, "\""))
		return span_head(
		    span_from(text, 1), span_find(span_from(text, 1), span_head(text, 1)));
	while (len < text.len && strchr(";&\"'\r\n", text.data[len]) == NULL &&
	    (!is_space(text.data[len]) || span_ends(span_head(text, len), ",")))
		len++;
	return span_head(text, len);
}

void
script_add_settings(struct strings *settings, struct span text)
{
	for (size_t at; (at = span_find(text, SPAN("="))) != SPAN_NOT_FOUND;) {
		struct span name = span_head(text, at);

		text = span_from(text, at + 1);
		/* PowerShell's way. */
		if ((span_starts(text, " '") || span_starts(text, " \"")) && span_chop(&name, " "))
			text = span_from(text, 1);
		for (at = name.len;
		     at > 0 && span_is_word((struct span){&name.data[at - 1], 1}, "_", 1);)
			at--;
		if (at < name.len)
			strings_printf(settings, "%.*s=%.*s", SPAN_ARGS(span_from(name, at)),
			    SPAN_ARGS(word_at(text)));
	}
}

/* A pipe is not opened, since that may make a password manager ask. */
static void
follow(struct strings *settings, struct span word)
{
	struct buf path = {0}, raw = {0}, text = {0};
	struct error err = {0};

	if (place_fill_in(&path, word) && file_kind(path.data) == FILE_IS_REGULAR &&
	    file_read(path.data, SCRIPT_MAX_BYTES, &raw, NULL, &err) == 0)
		(void)encoding_decode(&text, buf_span(&raw), path.data, &err);
	for (struct span rest = buf_span(&text), line; span_next_line(&rest, &line);)
		if (!span_starts(span_trim(line), "#"))
			script_add_settings(settings, line);
	buf_free(&raw);
	buf_free(&text);
}

void
script_follow(struct strings *settings, struct span word)
{
	follow(settings, word);
	/* As in --env-file=PATH, or in a word that is a script itself. */
	for (size_t i = 0; i < word.len; i++)
		if (word.data[i] == '=' || word.data[i] == ' ')
			follow(settings, word_at(span_from(word, i + 1)));
}
