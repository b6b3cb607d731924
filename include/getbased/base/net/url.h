/* Addresses that a token may be sent to, and text made safe to stand in one. */
#ifndef GETBASED_BASE_NET_URL_H
#define GETBASED_BASE_NET_URL_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

/*
 * Adds a checked base URL to out, without a final slash. It is https, or http to a private host,
 * with no user, query or fragment; wss and ws count as https and http. Messages name the setting
 * and never repeat the text, which may be a secret pasted in the wrong place.
 */
int url_add_base(struct buf *out, const char *text, const char *setting, struct error *err);

/* Whether text is "." or "..", which no escaping makes safe as a path segment. */
bool url_is_dot_segment(struct span text);

/* Adds text as one query value or path segment. A dot segment must be refused before. */
void url_add_escaped(struct buf *out, struct span text);

/* Adds text with its %XX decoded. False if one is malformed or stands for NUL. */
bool url_add_unescaped(struct buf *out, struct span text);

enum reach {
	REACH_PUBLIC,
	REACH_PRIVATE,
	REACH_LOOPBACK,
};

/* Finds whether a URL's host is this computer, a private one or a public one. */
int url_reach(const char *url, const char *setting, enum reach *reach, struct error *err);

#endif
