#include "profile_data.h"

#include "sources/getbased/record/scope.h"
#include "sources/getbased/wire/profiles.h"

static void
add_warnings(struct profile_data *data)
{
	if (data->push.unencrypted)
		buf_add_text(&data->warnings,
		    "Warning: the relay sent this as plaintext, not encrypted, so it could have "
		    "read or changed it (" SETTING_ALLOW_PLAINTEXT "=1).\n");
	if (data->age > PUSH_STALE_DAYS)
		buf_printf(&data->warnings,
		    "That push was %ld days ago (over 30); "
		    "opening the getbased app refreshes it.\n",
		    data->age);
	if (data->record.partial)
		buf_add_text(&data->warnings,
		    "The user has withheld some sections from this client: what is missing here "
		    "may still exist.\n");
}

static int
open_profile(struct profile_data *data, struct call *call, const char *profile, bool with_labs)
{
	struct error *err = &call->error;
	struct record *record = &data->record;
	struct name_filter scope;
	int r;

	*data = (struct profile_data){0};
	if (scope_load(&scope, call->settings, err) != 0 ||
	    push_open(&data->push, call, profile) != 0)
		return -1;
	data->context.text = data->push.text;
	data->push.text = (struct buf){0};
	if (name_filter_is_set(&scope))
		r = scope_read(record, &data->context, &scope, &data->withheld, err);
	else if ((r = record_read(record, &data->context, err)) == 0 && with_labs)
		r = record_read_labs(record, err);
	if (r != 0)
		return -1;
	buf_printf(&data->origin, "Profile %s", data->push.profile);
	if (record->header.dated) {
		date_format(data->as_of, record->header.today);
		data->age = date_today() - record->header.today;
		buf_printf(&data->origin, ", pushed %s.\n", data->as_of);
	} else {
		buf_add_text(&data->origin, "; the data does not say when it was pushed.\n");
	}
	add_warnings(data);
	return buf_check(&data->origin, err) == 0 ? buf_check(&data->warnings, err) : -1;
}

int
profile_data_open(struct profile_data *data, struct call *call, const char *profile)
{
	return open_profile(data, call, profile, true);
}

void
profile_data_close(struct profile_data *data)
{
	buf_free(&data->push.text);
	record_free(&data->record);
	context_free(&data->context);
	buf_free(&data->withheld);
	buf_free(&data->origin);
	buf_free(&data->warnings);
}

void
profile_data_add_names(struct buf *out, const struct profile_data *data)
{
	struct buf names = {0};

	buf_add_buf(&names, &data->withheld);
	context_add_names(&names, &data->context);
	buf_add_buf(out, &names);
	for (struct span rest = buf_span(&names), name; span_next_line(&rest, &name);)
		buf_printf(out, "%.*s\n", SPAN_ARGS(section_other_name(name)));
	buf_free(&names);
}

static int
answer_with(
    struct call *call, bool with_labs, int (*answer)(struct call *, const struct profile_data *))
{
	struct profile_data data;
	struct buf earlier = call->answer.notes;
	int r;

	call->answer.notes = (struct buf){0};
	r = open_profile(&data, call, call_string(call, profile_param.name), with_labs);
	if (r == 0) {
		size_t failures = mem_failures();

		buf_add_buf(&call->footer, &data.origin);
		buf_add_buf(&call->footer, &data.warnings);
		buf_add_buf(&call->footer, &earlier);
		if ((r = answer(call, &data)) != 0 && call->error.kind == ERR_NOT_FOUND)
			error_append(&call->error, "\n\n%.*s",
			    SPAN_ARGS(span_trim(buf_span(&call->footer))));
		r = memory_check(failures, r, &call->error);
	}
	buf_free(&earlier);
	profile_data_close(&data);
	return r;
}

int
reading_answer(struct call *call, int (*answer)(struct call *, const struct profile_data *))
{
	return answer_with(call, true, answer);
}

int
reading_answer_as_written(
    struct call *call, int (*answer)(struct call *, const struct profile_data *))
{
	return answer_with(call, false, answer);
}

struct profile_data *
profile_data_of_call(struct call *call, bool parse)
{
	struct profile_data *data = mem_alloc(sizeof(*data));

	if (open_profile(data, call, call_string(call, profile_param.name), parse) != 0)
		return NULL;
	buf_add_buf(&call->answer.origin, &data->origin);
	buf_add_buf(&call->answer.warnings, &data->warnings);
	return data;
}
