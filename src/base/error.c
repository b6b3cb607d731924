/* Formats an error's message, and names its kind. */
#include "getbased/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *const kind_names[] = {
    [ERR_NONE] = "none",
    [ERR_ARGUMENT] = "bad_argument",
    [ERR_NOT_CONFIGURED] = "not_configured",
    [ERR_SETTING] = "bad_setting",
    [ERR_FILE] = "file",
    [ERR_NOT_FOUND] = "not_found",
    [ERR_AWAITING_PUSH] = "awaiting_push",
    [ERR_NETWORK] = "network",
    [ERR_CERTIFICATE] = "certificate",
    [ERR_TIMEOUT] = "timeout",
    [ERR_UNAUTHORIZED] = "unauthorized",
    [ERR_RATE_LIMITED] = "rate_limited",
    [ERR_SERVER] = "server",
    [ERR_BAD_REPLY] = "bad_reply",
    [ERR_CONFLICT] = "conflict",
    [ERR_WRONG_KEY] = "wrong_key",
    [ERR_DECRYPTION] = "decryption",
    [ERR_REFUSED] = "refused",
    [ERR_CANCELLED] = "cancelled",
    [ERR_INTERNAL] = "internal",
};

static void write_at(struct error *, size_t, const char *, va_list) PRINTF_LIKE(3, 0);

static void
write_at(struct error *err, size_t at, const char *format, va_list args)
{
	size_t size = sizeof(err->message) - at;
	int len = vsnprintf(err->message + at, size, format, args);

	if (len < 0) {
		err->message[at] = '\0';
	} else if ((size_t)len >= size) {
		char *end = err->message + sizeof(err->message) - 2;

		/* Back to the first byte of a UTF-8 character. */
		while (end > err->message && (*end & 0xc0) == 0x80)
			end--;
		*end = '\0';
	}
}

void
error_format(struct error *err, enum error_kind kind, const char *format, ...)
{
	va_list args;

	err->kind = kind;
	va_start(args, format);
	write_at(err, 0, format, args);
	va_end(args);
}

void
error_append(struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	write_at(err, strlen(err->message), format, args);
	va_end(args);
}

const char *
error_kind_name(enum error_kind kind)
{
	return kind_names[kind];
}
