/* Reads, makes and checks an owner's id, write key, token and context key. */
#include "secrets.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/encoding.h"
#include "getbased/protocol/setup.h"
#include "getbased/protocol/signature.h"
#include "relay/data/keyring.h"

#define TOKEN_BYTES 32

static void
set_from_line(struct settings *settings, const struct envfile_line *line)
{
	struct buf name = {0}, value = {0};

	buf_add_span(&name, line->name);
	envfile_add_value(&value, line);
	settings_override(settings, buf_text(&name), buf_text(&value));
}

static int
set_from_text(struct settings *settings, struct span text, const char *path, struct error *err)
{
	struct envfile_line line;

	for (size_t number = 1; envfile_next(&text, &line); number++) {
		if (line.kind == ENVFILE_MALFORMED)
			return fail(err, ERR_SETTING,
			    "Line %zu of %s is not a setting. Write it as NAME=value, "
			    "or remove it.",
			    number, path);
		if (line.kind == ENVFILE_SETTING)
			set_from_line(settings, &line);
	}
	return 0;
}

int
secrets_read_file(struct settings *settings, const char *path, struct error *err)
{
	struct buf raw = {0}, text = {0};
	struct file_info info;

	if (file_read(path, ENVFILE_MAX_BYTES, &raw, &info, err) != 0)
		return -1;
	if (info.exposed)
		return fail(err, ERR_FILE, "%s is open to other users, so it was not used. %s",
		    path, file_privacy_advice);
	if (encoding_decode(&text, buf_span(&raw), path, err) != 0)
		return -1;
	return set_from_text(settings, buf_span(&text), path, err);
}

/* len is at most KEY_BYTES. */
static void
set_random(struct settings *settings, const char *name, const char *prefix, size_t len)
{
	uint8_t bytes[KEY_BYTES];
	struct buf text = {0};

	random_fill(bytes, len);
	buf_add_text(&text, prefix);
	base64_encode(&text, bytes, len, BASE64_URL);
	mem_wipe(bytes, sizeof(bytes));
	settings_override(settings, name, text.data);
}

/* An id that began with a dash would be taken for an option by `owner remove`. */
void
secrets_make_owner(struct settings *settings)
{
	do
		set_random(settings, SETTING_OWNER_ID, "", OWNER_ID_BYTES);
	while (settings_get(settings, SETTING_OWNER_ID)[0] == '-');
	set_random(settings, SETTING_WRITE_KEY, "", KEY_BYTES);
}

void
secrets_make_access(struct settings *settings)
{
	uint8_t bytes[TOKEN_BYTES];
	char text[2 * TOKEN_BYTES + 1];

	random_fill(bytes, sizeof(bytes));
	hex_encode(text, bytes, sizeof(bytes));
	settings_override(settings, SETTING_TOKEN, text);
	mem_wipe(bytes, sizeof(bytes));
	mem_wipe(text, sizeof(text));
	secrets_make_context_key(settings);
}

void
secrets_make_context_key(struct settings *settings)
{
	set_random(settings, SETTING_CONTEXT_KEY, CONTEXT_KEY_PREFIX, KEY_BYTES);
}

int
secrets_require(
    const struct settings *settings, const char *name, const char **value, struct error *err)
{
	if (settings_secret(settings, name, value, err) != 0)
		return -1;
	if (*value == NULL)
		return fail(err, ERR_NOT_CONFIGURED,
		    "%s is not set. Set it in the environment, or give --secrets the file that "
		    "`getbased-relay owner add` wrote.",
		    name);
	return 0;
}

int
secrets_gateway(const struct settings *settings, struct buf *url, struct error *err)
{
	const char *text;

	if (secrets_require(settings, SETTING_GATEWAY, &text, err) != 0)
		return -1;
	return gateway_add_base(url, text, SETTING_GATEWAY, err);
}

/* Hex is base64 too, of other bytes, so it is tried first. */
static bool
decode_write_key(struct buf *key, struct span text)
{
	if (hex_decode_exact(buf_reserve(key, text.len), text.len / 2, text))
		buf_commit(key, text.len / 2);
	else if (!base64_decode(key, text, BASE64_ANY))
		return false;
	return key->len >= WRITE_KEY_MIN_BYTES && key->len <= WRITE_KEY_MAX_BYTES;
}

int
secrets_owner(
    const struct settings *settings, const char **id, struct buf *write_key, struct error *err)
{
	const char *key_text;

	if (secrets_require(settings, SETTING_OWNER_ID, id, err) != 0 ||
	    secrets_require(settings, SETTING_WRITE_KEY, &key_text, err) != 0)
		return -1;
	if (!owner_id_valid(*id))
		return fail(err, ERR_SETTING,
		    SETTING_OWNER_ID
		    " is not 16 bytes in base64url. Copy all 22 characters again.");
	if (!decode_write_key(write_key, span_of(key_text)))
		return fail(err, ERR_SETTING,
		    SETTING_WRITE_KEY
		    " is not %d to %d bytes in base64 or hex. Copy it again, whole.",
		    WRITE_KEY_MIN_BYTES, WRITE_KEY_MAX_BYTES);
	return 0;
}

int
secrets_context_key(const struct settings *settings, struct context_key *key, struct error *err)
{
	const char *text;

	if (secrets_require(settings, SETTING_CONTEXT_KEY, &text, err) != 0)
		return -1;
	return context_key_parse(key, text, err);
}

int
secrets_register_owner(const struct settings *settings, const char *folder, struct error *err)
{
	struct buf write_key = {0};
	const char *id;

	if (secrets_owner(settings, &id, &write_key, err) != 0)
		return -1;
	return keyring_add(folder, id, buf_span(&write_key), err);
}
