#include "getbased/sources/getbased/tools/reading.h"

#include "getbased/sources/getbased/record/name_set.h"
#include "getbased/sources/getbased/record/scope.h"
#include "getbased/sources/getbased/wire/profiles.h"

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

	if (reading->push.unencrypted)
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
	    push_open(&reading->push, call, profile) != 0)
		return -1;
	context->text = reading->push.text;
	reading->push.text = (struct buf){0};
	if (context_split(context, err) != 0)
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
	buf_free(&reading->push.text);
	context_free(&reading->context);
	buf_free(&reading->withheld);
	buf_free(&reading->warnings);
}

static void
add_provenance(struct buf *out, const struct reading *reading)
{
	if (reading->as_of[0] != '\0')
		buf_printf(out, "Profile %s, pushed %s.\n", reading->push.profile, reading->as_of);
	else
		buf_printf(out, "Profile %s; the data does not say when it was pushed.\n",
		    reading->push.profile);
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
