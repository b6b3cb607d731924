/* The lines of an env file: KEY=VALUE, with comments, quotes, "export" and stray spaces. */
#ifndef GETBASED_BASE_SETTINGS_ENVFILE_H
#define GETBASED_BASE_SETTINGS_ENVFILE_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"
#include "getbased/base/strings.h"

#define ENVFILE_MAX_BYTES ((size_t)256 << 10)

enum envfile_line_kind {
	ENVFILE_BLANK, /* or a comment */
	ENVFILE_SETTING,
	ENVFILE_MALFORMED,
};

struct envfile_line {
	enum envfile_line_kind kind;
	struct span text;  /* without the line's end */
	struct span name;  /* of a malformed line, the word that it starts with */
	struct span value; /* without quotes, still escaped */
	bool escaped;      /* it stood in double quotes, where a backslash escapes \ " $ and ` */
};

/* Takes the next line, ended by LF, CRLF or CR, off decoded text. False at the end. */
bool envfile_next(struct span *rest, struct envfile_line *line);

/* Adds the line's value to out, unescaped and trimmed. */
void envfile_add_value(struct buf *out, const struct envfile_line *line);

/* Adds one item for each line of decoded text: NAME=value, or "" if the line sets nothing. */
void envfile_list(struct strings *variables, struct span text);

#endif
