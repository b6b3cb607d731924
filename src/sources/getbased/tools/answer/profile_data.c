/* Opens a profile for a call, and says where its data comes from and how old it is. */
#include "profile_data.h"

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "sources/getbased/query/sections.h"
#include "sources/getbased/record/scope.h"

/* Far more than the app has. A log line must stay short whatever the text holds. */
#define MAX_SECTIONS_LOGGED 100

static int
open_profile(struct profile_data *data, struct call *call, const char *profile, bool parse)
{
	struct record *record = &data->record;
	struct name_filter scope;

	*data = (struct profile_data){0};
	if (sections_load_limit(&scope, call->settings, &call->error) != 0 ||
	    summary_open(&data->push, call, profile) != 0)
		return -1;
	data->context.text = data->push.text;
	data->push.text = (struct buf){0};
	if (!name_filter_is_set(&scope))
		record_read(record, &data->context);
	else if (scope_read(record, &data->context, &scope, &data->withheld, &call->error) != 0)
		return -1;
	if (record->header.dated) {
		date_format(data->as_of, record->header.today);
		data->age = date_today() - record->header.today;
	}
	return parse ? record_parse(record, &call->error) : 0;
}

int
profile_data_open(struct profile_data *data, struct call *call, const char *profile)
{
	return open_profile(data, call, profile, true);
}

void
profile_data_close(struct profile_data *data)
{
	record_free(&data->record);
	context_free(&data->context);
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
}

static void
describe_origin(struct answer *answer, const struct profile_data *data)
{
	buf_printf(&answer->origin, "Profile %s", data->push.label);
	if (data->record.header.dated)
		buf_printf(&answer->origin, ", pushed %s.\n", data->as_of);
	else
		buf_add_text(&answer->origin, "; the data does not say when it was pushed.\n");
	if (data->push.unencrypted)
		buf_add_text(&answer->warnings,
		    "Warning: the relay sent this as plaintext, not encrypted, so it could have "
		    "read or changed it (" SETTING_ALLOW_PLAINTEXT "=1).\n");
	if (data->age > PUSH_STALE_DAYS)
		buf_printf(&answer->warnings,
		    "These records were sent %ld days ago (over 30), so newer entries may be "
		    "missing.\n",
		    data->age);
	if (data->record.partial)
		buf_add_text(&answer->warnings,
		    "The user has withheld some sections from this client: what is missing here "
		    "may still exist.\n");
}

struct profile_data *
profile_data_of_call(struct call *call, bool parse)
{
	struct profile_data *data = mem_alloc(sizeof(*data));

	if (open_profile(data, call, call_string(call, "profile"), parse) != 0)
		return NULL;
	json_put_string(&call->log_members, "profile", data->push.profile);
	describe_origin(&call->answer, data);
	return data;
}

void
log_sections(struct call *call, const struct name_set *sections)
{
	json_begin_array(&call->log_members, "sections");
	for (size_t i = 0; i < sections->count && i < MAX_SECTIONS_LOGGED; i++)
		json_put_span(&call->log_members, NULL, sections->names[i]);
	json_end_array(&call->log_members);
}
