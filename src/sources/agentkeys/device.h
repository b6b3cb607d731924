/* The device's secp256k1 key: its file, the names that come from it, and its signatures. */
#ifndef GETBASED_SOURCES_AGENTKEYS_DEVICE_H
#define GETBASED_SOURCES_AGENTKEYS_DEVICE_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/crypto.h"
#include "getbased/base/settings/settings.h"

/* Room for that many bytes as 0x, lower-case hex and a NUL. */
#define PREFIXED_HEX(bytes) (sizeof("0x") + (size_t)2 * (bytes))
#define ADDRESS_BYTES 20
#define SIGNATURE_BYTES 65

/* Its holder wipes it, after a failure too. */
struct agentkeys_device {
	uint8_t key[KEY_BYTES];
	char address[PREFIXED_HEX(ADDRESS_BYTES)];
	char hash[PREFIXED_HEX(HASH_BYTES)];
	/* As secret as the key: it names no time and no broker, and always gets a session. */
	char proof[PREFIXED_HEX(SIGNATURE_BYTES)];
};

/* The original Keccak, which pads otherwise than SHA3-256. */
int keccak256(uint8_t hash[static HASH_BYTES], struct span data, struct error *err);

/* Makes the key file if nothing has its name, and says whether it did. */
int agentkeys_device_create(const struct settings *settings, bool *made, struct error *err);

int agentkeys_device_load(
    struct agentkeys_device *device, const struct settings *settings, struct error *err);

/* Signs the text's hash as an Ethereum message. */
int agentkeys_device_sign(const struct agentkeys_device *device, struct span text,
    char signature[static PREFIXED_HEX(SIGNATURE_BYTES)], struct error *err);

/* Reads 32 bytes of hex in either case, with or without 0x. */
bool agentkeys_hex_read(uint8_t bytes[static HASH_BYTES], struct span text);
void agentkeys_hex_write(char *text, const uint8_t *bytes, size_t len);

#endif
