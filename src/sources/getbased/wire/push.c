#include "getbased/sources/getbased/wire/push.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/sources/getbased/wire/profiles.h"

static bool
names_another_profile(const struct push *push, const struct fetched *fetched)
{
	return strcmp(fetched->profile_id, push->profile) != 0;
}

static int
fail_other_profile(struct error *err)
{
	return fail(err, ERR_DECRYPTION,
	    "The relay sent another profile's data than the one that was asked for, so it was "
	    "discarded. Try again; if it happens again, the relay is faulty or not to be trusted.");
}

static int
take_plaintext(struct push *push, struct call *call, const struct fetched *fetched)
{
	if (!settings_grants(call->settings, SETTING_ALLOW_PLAINTEXT))
		return fail(&call->error, ERR_DECRYPTION,
		    "The relay sent plaintext in place of encrypted data, which was refused: the "
		    "relay could have written it. Update the getbased app and open it, so that it "
		    "sends encrypted data. A user who trusts this relay can "
		    "set " SETTING_ALLOW_PLAINTEXT "=1.");
	if (names_another_profile(push, fetched))
		return fail_other_profile(&call->error);
	push->unencrypted = true;
	buf_add_text(&push->text, fetched->context);
	return 0;
}

static int
decrypt(struct push *push, struct call *call, const struct fetched *fetched)
{
	struct error *err = &call->error;
	struct envelope envelope = {0};
	struct context_key key;
	int r = -1;

	if (relay_load_key(&key, call) == 0 &&
	    envelope_parse(&envelope, span_of(fetched->context), err) == 0) {
		r = envelope_open(&push->text, &envelope, &key, push->profile, err);
		if (r != 0 && err->kind == ERR_DECRYPTION && names_another_profile(push, fetched))
			r = fail_other_profile(err);
	}
	if (r != 0 && err->kind == ERR_WRONG_KEY)
		settings_explain(call->settings, SETTING_CONTEXT_KEY, err);
	mem_wipe(&key, sizeof(key));
	envelope_free(&envelope);
	return r;
}

/* Said before the network is tried, and the key is then not held while waiting for it. */
static int
check_key(struct call *call)
{
	struct context_key key;
	int r = settings_grants(call->settings, SETTING_ALLOW_PLAINTEXT)
	    ? 0
	    : relay_load_key(&key, call);

	mem_wipe(&key, sizeof(key));
	return r;
}

int
push_open(struct push *push, struct call *call, const char *profile)
{
	struct fetched fetched = {0};
	struct relay_client relay;
	int r = -1;

	*push = (struct push){0};
	if (relay_client_open(&relay, call) == 0 && check_key(call) == 0 &&
	    profiles_fetch(&relay, profile, &fetched, push->profile) == 0) {
		if (fetched.updated_at != NULL)
			memcpy(push->updated_at, fetched.updated_at, strlen(fetched.updated_at));
		r = envelope_is_claimed(span_of(fetched.context))
		    ? decrypt(push, call, &fetched)
		    : take_plaintext(push, call, &fetched);
	}
	fetched_free(&fetched);
	relay_client_close(&relay);
	return r;
}
