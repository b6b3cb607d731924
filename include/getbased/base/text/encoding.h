/* Text files as editors save them. */
#ifndef GETBASED_BASE_TEXT_ENCODING_H
#define GETBASED_BASE_TEXT_ENCODING_H

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

enum encoding {
	ENCODING_PLAIN, /* UTF-8 or a code page; the bytes pass as they are */
	ENCODING_UTF8_BOM,
	ENCODING_UTF16_LE,
	ENCODING_UTF16_BE,
	ENCODING_UTF32,
};

/* By the byte-order mark or, without one, by where the zero bytes stand. */
enum encoding encoding_detect(struct span raw);

/* Adds the text to out as UTF-8, without a mark and free of NULs. The name is for messages. */
int encoding_decode(struct buf *out, struct span raw, const char *name, struct error *err);

#endif
