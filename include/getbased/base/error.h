/* A failure: its kind for programs, and for people and models what happened and what to do. */
#ifndef GETBASED_BASE_ERROR_H
#define GETBASED_BASE_ERROR_H

/* To gcc for Windows, plain "printf" means Microsoft's, which we do not use. */
#if defined(_WIN32) && !defined(__clang__)
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(gnu_printf, format_at, first_at)))
#else
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#endif

/* The activity log records these by name, so a kind is never renamed. */
enum error_kind {
	ERR_NONE,
	ERR_ARGUMENT,       /* the caller can fix the call */
	ERR_NOT_CONFIGURED, /* a needed setting is missing */
	ERR_SETTING,        /* a setting cannot be understood */
	ERR_FILE,
	ERR_NOT_FOUND,
	ERR_AWAITING_PUSH, /* the relay accepts the token, and the app has sent nothing yet */
	ERR_NETWORK,
	ERR_CERTIFICATE,
	ERR_TIMEOUT,
	ERR_UNAUTHORIZED,
	ERR_RATE_LIMITED, /* by a server */
	ERR_SERVER,
	ERR_BAD_REPLY,
	ERR_CONFLICT,
	ERR_WRONG_KEY,
	ERR_DECRYPTION,
	ERR_REFUSED, /* by the user's own settings */
	ERR_CANCELLED,
	ERR_INTERNAL,
};

struct error {
	enum error_kind kind;
	char message[4096]; /* whole sentences, never a secret or an unchecked server's words */
};

void error_format(struct error *err, enum error_kind kind, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Returns -1, for `return fail(err, ...)`. It is a macro, so that analysers see the value. */
#define fail(err, kind, ...) (error_format((err), (kind), __VA_ARGS__), -1)

/* Adds to the message. Text that does not fit is cut between characters. */
void error_append(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

const char *error_kind_name(enum error_kind kind);

#endif
