#include "getbased/sources/getbased/reading.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/sources/getbased/name_set.h"
#include "getbased/sources/getbased/profiles.h"
#include "getbased/sources/getbased/scope.h"

static bool
names_another_profile(const struct reading *reading, const struct fetched *fetched)
{
	return strcmp(fetched->profile_id, reading->profile) != 0;
}

static int
fail_other_profile(struct error *err)
{
	return fail(err, ERR_DECRYPTION,
	    "The relay sent another profile's data than the one that was asked for, so it was "
	    "discarded. Try again; if it happens again, the relay is faulty or not to be trusted.");
}

static int
take_plaintext(struct reading *reading, struct call *call, const struct fetched *fetched)
{
	if (!settings_grants(call->settings, SETTING_ALLOW_PLAINTEXT))
		return fail(&call->error, ERR_DECRYPTION,
		    "The relay sent plaintext in place of encrypted data, which was refused: the "
		    "relay could have written it. Update the getbased app and open it, so that it "
		    "sends encrypted data. A user who trusts this relay can "
		    "set " SETTING_ALLOW_PLAINTEXT "=1.");
	if (names_another_profile(reading, fetched))
		return fail_other_profile(&call->error);
	reading->unencrypted = true;
	buf_add_text(&reading->context.text, fetched->context);
	return 0;
}

static int
decrypt(struct reading *reading, struct call *call, const struct fetched *fetched)
{
	struct error *err = &call->error;
	struct envelope envelope = {0};
	struct context_key key;
	int r = -1;

	if (relay_load_key(&key, call) == 0 &&
	    envelope_parse(&envelope, span_of(fetched->context), err) == 0) {
		r = envelope_open(&reading->context.text, &envelope, &key, reading->profile, err);
		if (r != 0 && err->kind == ERR_DECRYPTION &&
		    names_another_profile(reading, fetched))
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

static int
fetch_text(struct reading *reading, struct call *call, const char *profile)
{
	struct fetched fetched = {0};
	struct relay_client relay;
	int r = -1;

	if (relay_client_open(&relay, call) == 0 && check_key(call) == 0 &&
	    profiles_fetch(&relay, profile, &fetched, reading->profile) == 0) {
		if (fetched.updated_at != NULL)
			memcpy(reading->updated_at, fetched.updated_at, strlen(fetched.updated_at));
		r = envelope_is_claimed(span_of(fetched.context))
		    ? decrypt(reading, call, &fetched)
		    : take_plaintext(reading, call, &fetched);
	}
	fetched_free(&fetched);
	relay_client_close(&relay);
	return r;
}

/* Keeps the names of the blocks that went, which can be more than the scope names. */
static int
withhold(struct reading *reading, const struct name_filter *scope, struct error *err)
{
	struct context *context = &reading->context;
	size_t lines = count_filled_lines(buf_span(&context->text));
	struct name_set shared = {0};
	struct buf before = {0};
	int r;

	context_add_names(&before, context);
	if ((r = scope_apply(context, scope, err)) == 0) {
		for (size_t i = 0; i < context->count; i++)
			name_set_add(&shared, context->blocks[i].name);
		for (struct span rest = buf_span(&before), name; span_next_line(&rest, &name);)
			if (!name_set_has(&shared, name))
				buf_printf(&reading->withheld, "%.*s\n", SPAN_ARGS(name));
		reading->partial = count_filled_lines(buf_span(&context->text)) < lines;
		if (before.failed || shared.failed || reading->withheld.failed)
			r = fail_memory(err);
	}
	name_set_free(&shared);
	buf_free(&before);
	return r;
}

static void
add_warnings(struct reading *reading)
{
	long age = reading->as_of[0] != '\0' ? date_today() - reading->day : 0;

	if (reading->unencrypted)
		buf_add_text(&reading->warnings,
		    "Warning: the relay sent this as plaintext, not encrypted, so it could have "
		    "read or changed it (" SETTING_ALLOW_PLAINTEXT "=1).\n");
	if (age > READING_STALE_DAYS)
		buf_printf(&reading->warnings,
		    "That push was %ld days ago (over 30); "
		    "opening the getbased app refreshes it.\n",
		    age);
	if (reading->partial)
		buf_add_text(&reading->warnings,
		    "The user has withheld some sections from this client: what is missing here "
		    "may still exist.\n");
}

int
reading_open(struct reading *reading, struct call *call, const char *profile)
{
	struct context *context = &reading->context;
	struct error *err = &call->error;
	struct name_filter scope;

	*reading = (struct reading){0};
	if (scope_load(&scope, call->settings, err) != 0 ||
	    fetch_text(reading, call, profile) != 0 || context_split(context, err) != 0)
		return -1;
	if (context_pushed_day(context, &reading->day))
		date_format(reading->as_of, reading->day);
	if (name_filter_is_set(&scope) && withhold(reading, &scope, err) != 0)
		return -1;
	add_warnings(reading);
	return buf_check(&reading->warnings, err);
}

void
reading_close(struct reading *reading)
{
	context_free(&reading->context);
	buf_free(&reading->withheld);
	buf_free(&reading->warnings);
}

static void
add_provenance(struct buf *out, const struct reading *reading)
{
	if (reading->as_of[0] != '\0')
		buf_printf(out, "Profile %s, pushed %s.\n", reading->profile, reading->as_of);
	else
		buf_printf(out, "Profile %s; the data does not say when it was pushed.\n",
		    reading->profile);
	buf_add_buf(out, &reading->warnings);
}

int
reading_answer(struct call *call, int (*answer)(struct call *, const struct reading *))
{
	struct reading reading;
	int r = reading_open(&reading, call, call_string(call, profile_param.name));

	if (r == 0) {
		add_provenance(&call->footer, &reading);
		if ((r = answer(call, &reading)) != 0 && call->error.kind == ERR_NOT_FOUND)
			error_append(&call->error, "\n\n%.*s",
			    SPAN_ARGS(span_trim(buf_span(&call->footer))));
	}
	reading_close(&reading);
	return r;
}
