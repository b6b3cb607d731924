/* Thin, checked wrappers of the cryptographic primitives. */
#include "getbased/base/crypto.h"

#include <limits.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/kdf.h>
#include <sodium.h>
#include <string.h>

#include "getbased/base/mem.h"

static int
fail_library(struct error *err)
{
	return fail(err, ERR_INTERNAL,
	    "The OpenSSL library failed. Try again; if it fails again, reinstall OpenSSL.");
}

static const unsigned char *
bytes_of(struct span s)
{
	return (const unsigned char *)(s.data != NULL ? s.data : "");
}

/* Runs the cipher over all of the input. Only the tag is left to deal with. */
static bool
gcm_run(EVP_CIPHER_CTX *cipher, bool sealing, const uint8_t *key, const uint8_t *iv,
    struct span additional, struct span input, unsigned char *output)
{
	int len;

	return cipher != NULL && additional.len <= INT_MAX && input.len <= INT_MAX &&
	    EVP_CipherInit_ex(cipher, EVP_aes_256_gcm(), NULL, key, iv, sealing) == 1 &&
	    EVP_CipherUpdate(cipher, NULL, &len, bytes_of(additional), (int)additional.len) == 1 &&
	    EVP_CipherUpdate(cipher, output, &len, bytes_of(input), (int)input.len) == 1 &&
	    (size_t)len == input.len;
}

int
gcm_seal(struct buf *out, const uint8_t key[static KEY_BYTES],
    const uint8_t iv[static GCM_IV_BYTES], struct span additional, struct span plaintext,
    struct error *err)
{
	unsigned char *room = (unsigned char *)buf_reserve(out, plaintext.len + GCM_TAG_BYTES);
	EVP_CIPHER_CTX *cipher;
	bool sealed;
	int len;

	cipher = EVP_CIPHER_CTX_new();
	sealed = gcm_run(cipher, true, key, iv, additional, plaintext, room) &&
	    EVP_CipherFinal_ex(cipher, room + plaintext.len, &len) == 1 &&
	    EVP_CIPHER_CTX_ctrl(
	        cipher, EVP_CTRL_GCM_GET_TAG, GCM_TAG_BYTES, room + plaintext.len) == 1;
	EVP_CIPHER_CTX_free(cipher);
	if (!sealed)
		return fail_library(err);
	buf_commit(out, plaintext.len + GCM_TAG_BYTES);
	return 0;
}

static int
fail_tag(struct error *err)
{
	return fail(err, ERR_DECRYPTION, "The data was altered, or sealed with another key.");
}

int
gcm_open(struct buf *out, const uint8_t key[static KEY_BYTES],
    const uint8_t iv[static GCM_IV_BYTES], struct span additional, struct span sealed,
    struct error *err)
{
	unsigned char tag[GCM_TAG_BYTES], *room;
	struct span ciphertext;
	EVP_CIPHER_CTX *cipher;
	int len, r = 0;

	if (sealed.len < GCM_TAG_BYTES)
		return fail_tag(err);
	ciphertext = span_head(sealed, sealed.len - GCM_TAG_BYTES);
	memcpy(tag, sealed.data + ciphertext.len, sizeof(tag));
	room = (unsigned char *)buf_reserve(out, ciphertext.len);

	cipher = EVP_CIPHER_CTX_new();
	if (!gcm_run(cipher, false, key, iv, additional, ciphertext, room) ||
	    EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_GCM_SET_TAG, sizeof(tag), tag) != 1)
		r = fail_library(err);
	else if (EVP_CipherFinal_ex(cipher, room + ciphertext.len, &len) != 1)
		r = fail_tag(err);
	EVP_CIPHER_CTX_free(cipher);

	/* OpenSSL has written the plaintext even when the tag is wrong. */
	if (r == 0)
		buf_commit(out, ciphertext.len);
	else
		mem_wipe(room, ciphertext.len);
	return r;
}

int
sha256(uint8_t hash[static HASH_BYTES], struct span data, struct error *err)
{
	if (EVP_Digest(bytes_of(data), data.len, hash, NULL, EVP_sha256(), NULL) != 1)
		return fail_library(err);
	return 0;
}

int
hmac_sha256(uint8_t mac[static HASH_BYTES], struct span key, struct span data, struct error *err)
{
	const EVP_MD *digest = EVP_sha256();

	if (key.len > INT_MAX ||
	    HMAC(digest, bytes_of(key), (int)key.len, bytes_of(data), data.len, mac, NULL) == NULL)
		return fail_library(err);
	return 0;
}

int
hkdf_sha256(uint8_t key[static KEY_BYTES], struct span secret, struct span salt, struct error *err)
{
	EVP_PKEY_CTX *kdf = EVP_PKEY_CTX_new_id(EVP_PKEY_HKDF, NULL);
	size_t len = KEY_BYTES;
	bool derived = kdf != NULL && secret.len <= INT_MAX && salt.len <= INT_MAX &&
	    EVP_PKEY_derive_init(kdf) == 1 && EVP_PKEY_CTX_set_hkdf_md(kdf, EVP_sha256()) == 1 &&
	    EVP_PKEY_CTX_set1_hkdf_key(kdf, bytes_of(secret), (int)secret.len) == 1 &&
	    (salt.len == 0 ||
	        EVP_PKEY_CTX_set1_hkdf_salt(kdf, bytes_of(salt), (int)salt.len) == 1) &&
	    EVP_PKEY_derive(kdf, key, &len) == 1 && len == KEY_BYTES;

	EVP_PKEY_CTX_free(kdf);
	return derived ? 0 : fail_library(err);
}

void
random_fill(void *bytes, size_t len)
{
	randombytes_buf(bytes, len);
}

bool
secrets_equal(const void *a, const void *b, size_t len)
{
	return sodium_memcmp(a, b, len) == 0;
}

static void
openssl_free(void *block, const char *file, int line)
{
	(void)file;
	(void)line;
	mem_free(block);
}

static void *
openssl_realloc(void *block, size_t size, const char *file, int line)
{
	if (size > 0)
		return mem_lasting(mem_realloc(block, size));
	openssl_free(block, file, line);
	return NULL;
}

static void *
openssl_malloc(size_t size, const char *file, int line)
{
	return openssl_realloc(NULL, size, file, line);
}

/* OpenSSL declines if a preloaded library has used it already, and then keeps its own. */
void
crypto_use_wiping_allocator(void)
{
	(void)CRYPTO_set_mem_functions(openssl_malloc, openssl_realloc, openssl_free);
}
