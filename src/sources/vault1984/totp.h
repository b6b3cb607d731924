/* One-time codes by RFC 6238. No message holds any part of a seed. */
#ifndef GETBASED_SOURCES_VAULT1984_TOTP_H
#define GETBASED_SOURCES_VAULT1984_TOTP_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

bool totp_is_uri(struct span text);

/*
 * Adds a sentence with the code of that moment. The seed is base32 or an otpauth://totp/ URI. The
 * settings are empty, or "period;digits" as in "60;8". A seed for another kind of code fails.
 */
int totp_add_code(struct buf *out, struct span seed, struct span settings, int64_t unix_seconds,
    struct error *err);

#endif
