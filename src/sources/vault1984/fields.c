/* Finds an entry's fields in a reply, matches their names, and decrypts one. */
#include "fields.h"

#include <string.h>

#include "getbased/base/text/utf8.h"

#define WHY_HARDWARE "tier 3 needs the user's hardware key, so they must open it in vault1984"
#define WHY_OLDER \
	VAULT1984_TOKEN " is an older credential without the key for tier 2; the user can create " \
	                "a new one in vault1984"

enum tier
field_tier(const cJSON *field)
{
	const cJSON *older_flag = json_get(field, "l2");
	long long tier;

	if (older_flag != NULL && !cJSON_IsFalse(older_flag))
		return TIER_HARDWARE;
	if (json_get(field, "tier") == NULL)
		return TIER_PLAIN;
	if (json_get_integer(field, "tier", &tier) && (tier == TIER_PLAIN || tier == TIER_AGENT))
		return (enum tier)tier;
	return TIER_HARDWARE;
}

bool
is_field(const cJSON *value)
{
	return json_get_string(value, "label") != NULL &&
	    (json_get(value, "value") != NULL || field_tier(value) != TIER_PLAIN);
}

bool
entry_add_id(struct buf *out, const cJSON *value)
{
	const char *text = json_get_string(value, "entry_id");
	long long number;

	if (json_get_integer(value, "entry_id", &number))
		buf_printf(out, "%lld", number);
	else if (json_get(value, "entry_id") != NULL)
		utf8_add_name(out, text, "(unreadable id)");
	else
		return false;
	return true;
}

/* Never looks inside a field, whose value may be withheld, nor inside another entry. */
static void
collect_fields(struct entry *entry, const cJSON *value)
{
	struct buf id = {0};
	bool has_id = entry_add_id(&id, value);
	bool is_other = has_id && !span_equal_nocase(buf_span(&id), span_of(entry->id));

	buf_free(&id);
	if (is_other) {
		entry->has_others = true;
	} else if (is_field(value)) {
		if (entry->count++ < MAX_FIELDS)
			entry->fields[entry->count - 1] = value;
	} else {
		if (has_id && entry->record == NULL)
			entry->record = value;
		json_for_each (child, value)
			collect_fields(entry, child);
	}
}

int
entry_find_fields(struct entry *entry, const cJSON *reply, struct error *err)
{
	collect_fields(entry, reply);
	if (entry->record == NULL && (entry->has_others || entry->count == 0))
		return fail(err, ERR_BAD_REPLY,
		    "The reply is not the entry that was asked for, so it was discarded. Check the "
		    "id with vault1984_search, and that VAULT1984_URL is a vault1984 server.");
	if (entry->count > MAX_FIELDS)
		return fail(err, ERR_BAD_REPLY,
		    "The entry has over %d fields, so it was not read. "
		    "The user can open it in vault1984.",
		    MAX_FIELDS);
	return 0;
}

void
field_add_name(struct buf *out, const cJSON *field)
{
	const char *section = json_get_string(field, "section");

	if (span_of(section).len > 0) {
		utf8_add_name(out, section, "");
		buf_add_text(out, " / ");
	}
	utf8_add_name(out, json_get_string(field, "label"), "(no label)");
}

/* By its label, or by its name as answers show it, which tells two sections apart. */
static bool
is_named(const cJSON *field, struct span wanted, bool (*equal)(struct span, struct span))
{
	struct buf name = {0};
	bool named;

	field_add_name(&name, field);
	named = equal(utf8_trim(span_of(json_get_string(field, "label"))), wanted) ||
	    equal(buf_span(&name), wanted);
	buf_free(&name);
	return named;
}

static bool
any_named(const struct entry *entry, struct span name, bool (*equal)(struct span, struct span))
{
	for (size_t i = 0; i < entry->count; i++)
		if (is_named(entry->fields[i], name, equal))
			return true;
	return false;
}

/* Case counts only where it tells two fields apart. */
size_t
entry_mark_named(const struct entry *entry, struct span name, bool marks[static MAX_FIELDS])
{
	bool (*equal)(struct span, struct span) =
	    any_named(entry, name, span_equal) ? span_equal : span_equal_nocase;
	size_t count = 0;

	for (size_t i = 0; i < entry->count; i++) {
		if (is_named(entry->fields[i], name, equal)) {
			marks[i] = true;
			count++;
		}
	}
	return count;
}

void
field_append_name(struct error *err, const cJSON *field)
{
	struct buf name = {0};

	field_add_name(&name, field);
	error_append(err, "\"%s\"", buf_text(&name));
}

int
entry_fail_no_field(const struct entry *entry, struct error *err)
{
	error_format(err, ERR_NOT_FOUND, "The entry has no such field. %s",
	    entry->count > 0 ? "Call again with one of: " : NO_FIELDS);
	for (size_t i = 0; i < entry->count; i++) {
		error_append(err, "%s", i > 0 ? ", " : "");
		field_append_name(err, entry->fields[i]);
	}
	error_append(err, ".");
	return -1;
}

int
field_open(struct buf *out, const cJSON *field, const struct vault1984_credential *credential,
    struct error *err)
{
	struct span sealed = span_of(json_get_string(field, "value"));
	struct error cause;

	if (vault1984_value_open(out, sealed, credential, &cause) == 0) {
		if (utf8_valid(buf_span(out)) && strlen(buf_text(out)) == out->len)
			return 0;
		error_format(&cause, ERR_DECRYPTION, "it decrypts, but is not UTF-8 text");
	}
	if (cause.kind != ERR_DECRYPTION)
		return fail(err, cause.kind, "%s", cause.message);
	error_format(err, ERR_DECRYPTION, "The field ");
	field_append_name(err, field);
	error_append(err,
	    " did not open, so nothing is shown: %s. The user can check the credential, or save "
	    "the field again. Other fields can still be asked for with \"field\".",
	    cause.message);
	return -1;
}

const char *
field_why_unreadable(const cJSON *field, const struct vault1984_credential *credential)
{
	if (field_tier(field) == TIER_HARDWARE)
		return WHY_HARDWARE;
	return field_tier(field) == TIER_AGENT && !credential->has_key ? WHY_OLDER : NULL;
}
