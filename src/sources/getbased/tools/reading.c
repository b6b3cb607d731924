#include "reading.h"

#include "sources/getbased/record/scope.h"
#include "sources/getbased/wire/profiles.h"

static void
add_warnings(struct reading *reading)
{
	if (reading->push.unencrypted)
		buf_add_text(&reading->warnings,
		    "Warning: the relay sent this as plaintext, not encrypted, so it could have "
		    "read or changed it (" SETTING_ALLOW_PLAINTEXT "=1).\n");
	if (reading->age > READING_STALE_DAYS)
		buf_printf(&reading->warnings,
		    "That push was %ld days ago (over 30); "
		    "opening the getbased app refreshes it.\n",
		    reading->age);
	if (reading->record.partial)
		buf_add_text(&reading->warnings,
		    "The user has withheld some sections from this client: what is missing here "
		    "may still exist.\n");
}

static int
open_profile(struct reading *reading, struct call *call, const char *profile, bool with_labs)
{
	struct error *err = &call->error;
	struct record *record = &reading->record;
	struct name_filter scope;
	int r;

	*reading = (struct reading){0};
	if (scope_load(&scope, call->settings, err) != 0 ||
	    push_open(&reading->push, call, profile) != 0)
		return -1;
	reading->context.text = reading->push.text;
	reading->push.text = (struct buf){0};
	if (name_filter_is_set(&scope))
		r = scope_read(record, &reading->context, &scope, &reading->withheld, err);
	else if ((r = record_read(record, &reading->context, err)) == 0 && with_labs)
		r = record_read_labs(record, err);
	if (r != 0)
		return -1;
	buf_printf(&reading->origin, "Profile %s", reading->push.profile);
	if (record->header.dated) {
		date_format(reading->as_of, record->header.today);
		reading->age = date_today() - record->header.today;
		buf_printf(&reading->origin, ", pushed %s.\n", reading->as_of);
	} else {
		buf_add_text(&reading->origin, "; the data does not say when it was pushed.\n");
	}
	add_warnings(reading);
	return buf_check(&reading->origin, err) == 0 ? buf_check(&reading->warnings, err) : -1;
}

int
reading_open(struct reading *reading, struct call *call, const char *profile)
{
	return open_profile(reading, call, profile, true);
}

void
reading_close(struct reading *reading)
{
	buf_free(&reading->push.text);
	record_free(&reading->record);
	context_free(&reading->context);
	buf_free(&reading->withheld);
	buf_free(&reading->origin);
	buf_free(&reading->warnings);
}

void
reading_add_names(struct buf *out, const struct reading *reading)
{
	struct buf names = {0};

	buf_add_buf(&names, &reading->withheld);
	context_add_names(&names, &reading->context);
	buf_add_buf(out, &names);
	for (struct span rest = buf_span(&names), name; span_next_line(&rest, &name);)
		buf_printf(out, "%.*s\n", SPAN_ARGS(section_other_name(name)));
	buf_free(&names);
}

static int
answer_with(struct call *call, bool with_labs, int (*answer)(struct call *, const struct reading *))
{
	struct reading reading;
	struct buf earlier = call->answer.notes;
	int r;

	call->answer.notes = (struct buf){0};
	r = open_profile(&reading, call, call_string(call, profile_param.name), with_labs);
	if (r == 0) {
		size_t failures = mem_failures();

		buf_add_buf(&call->footer, &reading.origin);
		buf_add_buf(&call->footer, &reading.warnings);
		buf_add_buf(&call->footer, &earlier);
		if ((r = answer(call, &reading)) != 0 && call->error.kind == ERR_NOT_FOUND)
			error_append(&call->error, "\n\n%.*s",
			    SPAN_ARGS(span_trim(buf_span(&call->footer))));
		r = memory_check(failures, r, &call->error);
	}
	buf_free(&earlier);
	reading_close(&reading);
	return r;
}

int
reading_answer(struct call *call, int (*answer)(struct call *, const struct reading *))
{
	return answer_with(call, true, answer);
}

int
reading_answer_as_written(struct call *call, int (*answer)(struct call *, const struct reading *))
{
	return answer_with(call, false, answer);
}
