/* The primitives that the sources share, from OpenSSL and libsodium. */
#ifndef GETBASED_BASE_CRYPTO_H
#define GETBASED_BASE_CRYPTO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

#define KEY_BYTES 32
#define HASH_BYTES 32
#define GCM_IV_BYTES 12
#define GCM_TAG_BYTES 16

/* Binary data where a span is wanted. */
#define BYTES(bytes, len) ((struct span){(const char *)(bytes), (len)})

/*
 * Gives OpenSSL our allocator, before its first use. It decrypts each TLS record into a buffer that
 * it frees without wiping, and a reply can hold a session token or a secret.
 */
void crypto_use_wiping_allocator(void);

/* AES-256-GCM. Adds the ciphertext and then the tag to out. */
int gcm_seal(struct buf *out, const uint8_t key[static KEY_BYTES],
    const uint8_t iv[static GCM_IV_BYTES], struct span additional, struct span plaintext,
    struct error *err);

/* Adds the plaintext to out only if the tag verifies; if not, the error is ERR_DECRYPTION. */
int gcm_open(struct buf *out, const uint8_t key[static KEY_BYTES],
    const uint8_t iv[static GCM_IV_BYTES], struct span additional, struct span sealed,
    struct error *err);

int sha256(uint8_t hash[static HASH_BYTES], struct span data, struct error *err);
int hmac_sha256(
    uint8_t mac[static HASH_BYTES], struct span key, struct span data, struct error *err);

/* HKDF-SHA-256 with empty info. */
int hkdf_sha256(
    uint8_t key[static KEY_BYTES], struct span secret, struct span salt, struct error *err);

void random_fill(void *bytes, size_t len);

/* Compares in a time that does not depend on the contents. */
bool secrets_equal(const void *a, const void *b, size_t len);

#endif
