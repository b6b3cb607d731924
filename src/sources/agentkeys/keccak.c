/* Keccak-256 is OpenSSL's from 3.2 on. Before that, Nettle permutes and we only pad. */
#include "device.h"

#ifdef KECCAK_FROM_NETTLE
#include <nettle/sha3.h>

#define RATE_BYTES 136

static void
absorb(struct sha3_state *state, size_t at, uint8_t byte)
{
	state->a[at / 8] ^= (uint64_t)byte << (at % 8 * 8);
}

int
keccak256(uint8_t hash[static HASH_BYTES], struct span data, struct error *err)
{
	struct sha3_state state = {0};

	(void)err;
	for (size_t i = 0; i < data.len; i++) {
		absorb(&state, i % RATE_BYTES, (uint8_t)data.data[i]);
		if ((i + 1) % RATE_BYTES == 0)
			sha3_permute(&state);
	}
	absorb(&state, data.len % RATE_BYTES, 0x01);
	absorb(&state, RATE_BYTES - 1, 0x80);
	sha3_permute(&state);
	for (size_t i = 0; i < HASH_BYTES; i++)
		hash[i] = (uint8_t)(state.a[i / 8] >> (i % 8 * 8));
	return 0;
}
#else
#include <openssl/evp.h>

int
keccak256(uint8_t hash[static HASH_BYTES], struct span data, struct error *err)
{
	if (EVP_Q_digest(NULL, "KECCAK-256", NULL, data.data, data.len, hash, NULL) == 1)
		return 0;
	return fail(err, ERR_INTERNAL,
	    "OpenSSL did not compute Keccak-256, which AgentKeys needs. Check that it is version "
	    "3.2 or later, and not limited to FIPS algorithms.");
}
#endif
