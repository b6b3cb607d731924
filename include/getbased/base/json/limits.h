/* How strictly JSON is read, and what can be wrong with it. */
#ifndef GETBASED_BASE_JSON_LIMITS_H
#define GETBASED_BASE_JSON_LIMITS_H

#define JSON_MAX_DEPTH 64
#define JSON_MAX_VALUES 100000

enum json_mode {
	/* Refuses what could be read in two ways: repeated keys, \u0000 and lone surrogates. */
	JSON_STRICT,
	/*
	 * For other people's documents. Repeated keys pass, \u0000 and lone surrogates become
	 * U+FFFD, and depth and size may be ten times the limits.
	 */
	JSON_LENIENT,
	/* Strict, with a hundredth of the values: for a server, whose memory strangers share. */
	JSON_SMALL,
};

enum json_fault {
	JSON_OK,
	JSON_BAD_SYNTAX,
	JSON_BAD_UTF8,
	JSON_BAD_ESCAPE,
	JSON_REPEATED_KEY,
	JSON_TOO_DEEP,
	JSON_TOO_MANY_VALUES,
	JSON_NO_MEMORY,
};

#endif
