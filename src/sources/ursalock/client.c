/* Loads a vault's settings and keys, and fetches the vault or one document. */
#include "client.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/text/base64.h"

#define ADVICE_SET_UP \
	"The user can run `getbased-mcp connect <client> --source ursalock` to set it."

static int
load_secret(struct call *call, const char *name, const char **value)
{
	if (settings_secret(call->settings, name, value, &call->error) != 0)
		return -1;
	if (*value == NULL)
		return fail(
		    &call->error, ERR_NOT_CONFIGURED, "%s is not set. " ADVICE_SET_UP, name);
	return 0;
}

static int
load_key(struct call *call, const char *name, uint8_t key[static KEY_BYTES])
{
	const char *text;

	if (load_secret(call, name, &text) != 0)
		return -1;
	/* Only a browser's master key is written in base64url. */
	if (strpbrk(text, "-_") != NULL ||
	    !base64_decode_exact(key, KEY_BYTES, span_of(text), BASE64_ANY))
		return fail(&call->error, ERR_SETTING,
		    "%s is malformed: it must be 32 bytes in standard base64 (44 characters, with "
		    "no - or _), derived for this vault, and never the master key. " ADVICE_SET_UP,
		    name);
	return 0;
}

static int
load_keys(struct call *call, struct ursalock_keys *keys)
{
	if (load_key(call, URSALOCK_ENCRYPTION_KEY, keys->encryption) != 0 ||
	    settings_flag_in_any_layer(
	        call->settings, URSALOCK_REQUIRE_HMAC, &keys->requires_hmac, &call->error) != 0)
		return -1;
	if ((keys->has_hmac = settings_get(call->settings, URSALOCK_HMAC_KEY) != NULL))
		return load_key(call, URSALOCK_HMAC_KEY, keys->hmac);
	if (keys->requires_hmac)
		return fail(&call->error, ERR_SETTING,
		    URSALOCK_REQUIRE_HMAC " is on, but " URSALOCK_HMAC_KEY
		                          " is not set, so no HMAC can be checked. " ADVICE_SET_UP);
	return 0;
}

/* The shapes are checked so that a key that was pasted in the wrong place is never sent. */
static int
load_access(struct ursalock *vault, struct call *call)
{
	const char *url, *uid;

	if (load_secret(call, URSALOCK_URL, &url) != 0 ||
	    url_add_base(&vault->vault_url, url, URSALOCK_URL, &call->error) != 0 ||
	    load_secret(call, URSALOCK_API_KEY, &vault->api_key) != 0 ||
	    load_secret(call, URSALOCK_VAULT_UID, &uid) != 0)
		return -1;
	if (!span_starts(span_of(vault->api_key), "ulk_"))
		return fail(&call->error, ERR_SETTING,
		    URSALOCK_API_KEY " does not start with ulk_, so it is no API key and was not "
		                     "sent. " ADVICE_SET_UP);
	if (!ursalock_is_uid(span_of(uid)))
		return fail(&call->error, ERR_SETTING,
		    URSALOCK_VAULT_UID " must be the vault's uid, 32 characters from 0-9 and a-f, "
		                       "and not its name. " ADVICE_SET_UP);
	buf_printf(&vault->vault_url, "/vault/%s", uid);
	return 0;
}

int
ursalock_open(struct ursalock *vault, struct call *call)
{
	*vault = (struct ursalock){.call = call};
	if (load_access(vault, call) != 0 || load_keys(call, &vault->keys) != 0 ||
	    name_filter_load(
	        &vault->collections, call->settings, URSALOCK_COLLECTIONS, NULL, &call->error) != 0)
		return -1;
	vault->collections.exact_case = true;
	return 0;
}

void
ursalock_close(struct ursalock *vault)
{
	mem_wipe(vault, sizeof(*vault));
}

int
ursalock_run(struct call *call, int (*job)(struct ursalock *vault))
{
	struct ursalock vault;
	int r = ursalock_open(&vault, call) == 0 ? job(&vault) : -1;

	ursalock_close(&vault);
	return r;
}

int
ursalock_permit(const struct ursalock *vault, const char *collection)
{
	if (!ursalock_is_collection(span_of(collection)))
		return fail(&vault->call->error, ERR_ARGUMENT,
		    "The argument \"collection\" must be 1 to 255 letters, digits, _ or -. Call "
		    "ursalock_list with no arguments for the names.");
	if (!name_filter_permits(&vault->collections, span_of(collection)))
		return fail(&vault->call->error, ERR_REFUSED,
		    "The call was refused: the user does not share that collection with this "
		    "client (" URSALOCK_COLLECTIONS
		    "). Call ursalock_list with no arguments for those that are shared.");
	return 0;
}

int
ursalock_check_vault(struct ursalock *vault)
{
	if (ursalock_exchange(vault, NULL, SPAN(""), "%s", "") != 0)
		return -1;
	if (!json_string_is(
	        vault->reply, "uid", settings_get(vault->call->settings, URSALOCK_VAULT_UID)))
		return fail(&vault->call->error, ERR_BAD_REPLY,
		    "The reply does not describe the vault. Check that " URSALOCK_URL
		    " is the address of an ursalock server.");
	return 0;
}

int
ursalock_fetch(struct ursalock *vault, const char *uid, struct ursalock_document *document)
{
	struct error *err = &vault->call->error;

	if (!ursalock_is_uid(span_of(uid)))
		return fail(err, ERR_ARGUMENT,
		    "The argument \"uid\" must be 32 characters from 0-9 and a-f. Copy it from "
		    "ursalock_list.");
	if (ursalock_exchange(vault, NULL, SPAN(""), "/documents/%s", uid) != 0)
		return -1;
	if (!ursalock_document_read(document, vault->reply) || strcmp(document->uid, uid) != 0)
		return fail(err, ERR_BAD_REPLY,
		    "The reply is not document %s, so it was discarded. Check that " URSALOCK_URL
		    " is the address of an ursalock server.",
		    uid);
	if (ursalock_permit(vault, document->collection) != 0)
		return -1;
	if (document->deleted)
		return fail(err, ERR_NOT_FOUND,
		    "Document %s was deleted. Call ursalock_list for those that exist.", uid);
	return 0;
}
