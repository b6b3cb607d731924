/* Creates and reads the device's key file, derives its names, and signs with it. */
#include "device.h"

#include <secp256k1_preallocated.h>
#include <secp256k1_recovery.h>
#include <stdio.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/snapshot.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"
#include "source.h"

#define KEY_FILE_MAX_BYTES 1024
#define POINT_BYTES 65
#define FIRST_RECOVERY_ID 27
#define MESSAGE_PREFIX "\031Ethereum Signed Message:\n32"
#define PROOF_PREFIX "agentkeys-agent-pop:"

/* A context in our own memory, so that its blinding is wiped with it. */
struct curve {
	void *memory;
	secp256k1_context *context;
};

bool
agentkeys_hex_read(uint8_t bytes[static HASH_BYTES], struct span text)
{
	span_skip(&text, "0x");
	if (text.len != (size_t)2 * HASH_BYTES)
		return false;
	for (size_t i = 0; i < HASH_BYTES; i++) {
		int high = hex_value(text.data[2 * i]), low = hex_value(text.data[2 * i + 1]);

		if (high < 0 || low < 0)
			return false;
		bytes[i] = (uint8_t)(high << 4 | low);
	}
	return true;
}

void
agentkeys_hex_write(char *text, const uint8_t *bytes, size_t len)
{
	text[0] = '0';
	text[1] = 'x';
	hex_encode(text + 2, bytes, len);
}

static int
fail_curve(struct error *err)
{
	return fail(err, ERR_INTERNAL, "libsecp256k1 could not use the device key. Try again.");
}

/* Close it after a failure too. */
static int
curve_open(struct curve *curve, struct error *err)
{
	uint8_t seed[KEY_BYTES];
	int blinded;

	curve->memory = mem_alloc(secp256k1_context_preallocated_size(SECP256K1_CONTEXT_NONE));
	curve->context =
	    secp256k1_context_preallocated_create(curve->memory, SECP256K1_CONTEXT_NONE);
	random_fill(seed, sizeof(seed));
	blinded = curve->context != NULL && secp256k1_context_randomize(curve->context, seed);
	mem_wipe(seed, sizeof(seed));
	return blinded ? 0 : fail_curve(err);
}

static void
curve_close(struct curve *curve)
{
	if (curve->context != NULL)
		secp256k1_context_preallocated_destroy(curve->context);
	mem_free(curve->memory);
}

int
agentkeys_device_sign(const struct agentkeys_device *device, struct span text,
    char signature[static PREFIXED_HEX(SIGNATURE_BYTES)], struct error *err)
{
	uint8_t message[sizeof(MESSAGE_PREFIX) - 1 + HASH_BYTES] = MESSAGE_PREFIX;
	uint8_t digest[HASH_BYTES], bytes[SIGNATURE_BYTES];
	secp256k1_ecdsa_recoverable_signature made;
	struct curve curve = {0};
	int id, r = -1;

	if (keccak256(message + sizeof(message) - HASH_BYTES, text, err) != 0 ||
	    keccak256(digest, BYTES(message, sizeof(message)), err) != 0 ||
	    curve_open(&curve, err) != 0)
		goto out;
	if (!secp256k1_ecdsa_sign_recoverable(
	        curve.context, &made, digest, device->key, NULL, NULL) ||
	    !secp256k1_ecdsa_recoverable_signature_serialize_compact(
	        curve.context, bytes, &id, &made)) {
		r = fail_curve(err);
		goto out;
	}
	bytes[SIGNATURE_BYTES - 1] = (uint8_t)(FIRST_RECOVERY_ID + id);
	agentkeys_hex_write(signature, bytes, sizeof(bytes));
	r = 0;
out:
	mem_wipe(&made, sizeof(made));
	mem_wipe(bytes, sizeof(bytes));
	curve_close(&curve);
	return r;
}

static int
find_point(uint8_t point[static POINT_BYTES], const uint8_t *key, struct error *err)
{
	size_t len = POINT_BYTES;
	struct curve curve = {0};
	secp256k1_pubkey public_key;
	int r = curve_open(&curve, err);

	if (r == 0 &&
	    (!secp256k1_ec_pubkey_create(curve.context, &public_key, key) ||
	        !secp256k1_ec_pubkey_serialize(
	            curve.context, point, &len, &public_key, SECP256K1_EC_UNCOMPRESSED)))
		r = fail_curve(err);
	curve_close(&curve);
	return r;
}

static int
derive_names(struct agentkeys_device *device, struct error *err)
{
	uint8_t point[POINT_BYTES], point_hash[HASH_BYTES], hash[HASH_BYTES];
	const uint8_t *address = point_hash + HASH_BYTES - ADDRESS_BYTES;
	char text[sizeof(PROOF_PREFIX) + sizeof(device->hash)];

	/* The point's first byte only says that it is not compressed. */
	if (find_point(point, device->key, err) != 0 ||
	    keccak256(point_hash, BYTES(point + 1, POINT_BYTES - 1), err) != 0 ||
	    keccak256(hash, BYTES(address, ADDRESS_BYTES), err) != 0)
		return -1;
	agentkeys_hex_write(device->address, address, ADDRESS_BYTES);
	agentkeys_hex_write(device->hash, hash, HASH_BYTES);
	(void)snprintf(text, sizeof(text), PROOF_PREFIX "%s", device->hash);
	return agentkeys_device_sign(device, span_of(text), device->proof, err);
}

/* The setting is not repeated unless it is a path: it may be the key, put in the wrong place. */
static int
find_file(struct buf *path, const struct settings *settings, struct error *err)
{
	const char *named = settings_get(settings, AGENTKEYS_KEY_FILE);
	struct buf target = {0};

	if ((named != NULL ? path_expand(path, named, err)
	                   : path_xdg(path, "XDG_CONFIG_HOME", ".config",
	                         "getbased/agentkeys-device.key", err)) != 0)
		return -1;
	if (!path_is_absolute(buf_span(path)))
		return fail(err, ERR_SETTING,
		    AGENTKEYS_KEY_FILE
		    " must be the whole path of the key's file. Correct or remove it.");
	if (file_read_link(path->data, &target))
		return fail(err, ERR_FILE,
		    "The device key %s is a symbolic link, so it was not used. "
		    "Set " AGENTKEYS_KEY_FILE " to the file itself.",
		    path->data);
	return 0;
}

static int
write_new_key(const struct snapshot *file, struct error *err)
{
	uint8_t key[KEY_BYTES];
	char line[PREFIXED_HEX(KEY_BYTES)];
	int r;

	do
		random_fill(key, sizeof(key));
	while (!secp256k1_ec_seckey_verify(secp256k1_context_static, key));
	agentkeys_hex_write(line, key, sizeof(key));
	line[sizeof(line) - 1] = '\n';
	r = snapshot_replace(file, BYTES(line, sizeof(line)), SNAPSHOT_PRIVATE, err);
	mem_wipe(key, sizeof(key));
	mem_wipe(line, sizeof(line));
	return r;
}

int
agentkeys_device_create(const struct settings *settings, bool *made, struct error *err)
{
	struct snapshot file = {0};
	struct buf path = {0};
	int r = find_file(&path, settings, err);

	if (r == 0)
		r = snapshot_take(&file, path.data, KEY_FILE_MAX_BYTES, err);
	if ((*made = r == 0 && !file.exists))
		r = write_new_key(&file, err);
	snapshot_free(&file);
	return r;
}

static int
read_key(uint8_t key[static KEY_BYTES], const char *path, struct error *err)
{
	struct buf raw = {0}, text = {0};
	struct file_info info;
	int r = file_read(path, KEY_FILE_MAX_BYTES, &raw, &info, err);

	if (r != 0 && err->kind == ERR_NOT_FOUND)
		r = fail(err, ERR_NOT_CONFIGURED,
		    "There is no device key at %s. The user can run `getbased-mcp pair` to make "
		    "one, or set " AGENTKEYS_KEY_FILE ".",
		    path);
	if (r == 0 && info.exposed)
		r = fail(err, ERR_FILE,
		    "The device key %s is open to other users (%s), so it was not used. %s", path,
		    info.access, file_privacy_advice);
	if (r == 0)
		r = encoding_decode(&text, buf_span(&raw), path, err);
	if (r == 0 &&
	    (!agentkeys_hex_read(key, utf8_unquote(utf8_trim(buf_span(&text)))) ||
	        !secp256k1_ec_seckey_verify(secp256k1_context_static, key)))
		r = fail(err, ERR_FILE,
		    "%s holds no device key, which is 0x and 64 hex digits within the range of "
		    "secp256k1. Restore the file, or move it away and run `getbased-mcp pair`.",
		    path);
	return r;
}

int
agentkeys_device_load(
    struct agentkeys_device *device, const struct settings *settings, struct error *err)
{
	struct buf path = {0};

	if (find_file(&path, settings, err) != 0 || read_key(device->key, path.data, err) != 0)
		return -1;
	return derive_names(device, err);
}
