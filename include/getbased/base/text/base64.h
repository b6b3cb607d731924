/* Base64 and hex. The decoder is ours because neither OpenSSL's nor libsodium's is strict. */
#ifndef GETBASED_BASE_TEXT_BASE64_H
#define GETBASED_BASE_TEXT_BASE64_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

enum base64_form {
	BASE64_STANDARD, /* + and /, padded */
	BASE64_URL,      /* - and _, not padded */
	BASE64_ANY,      /* for decoding: either alphabet, padded or not */
};

void base64_encode(struct buf *out, const void *bytes, size_t len, enum base64_form form);

/* Adds the decoded bytes to out. False, with nothing added, if text is not in that form. */
bool base64_decode(struct buf *out, struct span text, enum base64_form form);

/* Whether text decodes to exactly len bytes. Uses no heap, so it suits keys. */
bool base64_decode_exact(void *bytes, size_t len, struct span text, enum base64_form form);

/* Writes 2 * len lower-case digits and a NUL. */
void hex_encode(char *text, const void *bytes, size_t len);

/* Whether text is exactly len bytes in lower-case hex. */
bool hex_decode_exact(void *bytes, size_t len, struct span text);

#endif
