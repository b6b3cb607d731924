#include "getbased/sources/vault1984/entries.h"

#include <string.h>

#include "getbased/base/json/write.h"
#include "getbased/base/text/utf8.h"

#define MAX_FIELDS 1000

#define NO_FIELDS \
	"It has no fields, or none in the form that this program knows; the user can open it in " \
	"vault1984"
#define WHY_HARDWARE "tier 3 needs the user's hardware key, so they must open it in vault1984"
#define WHY_OLDER \
	VAULT1984_TOKEN " is an older credential without the key for tier 2; the user can create " \
	                "a new one in vault1984"

enum tier {
	TIER_PLAIN = 1,
	TIER_AGENT,
	TIER_HARDWARE,
};

/* What one reply holds of the entry that was asked for. */
struct entry {
	const char *id;
	const cJSON *record; /* the object that has this id, if any */
	bool has_others;
	const cJSON *fields[MAX_FIELDS];
	size_t count; /* may exceed what fields holds */
};

/* A tier that is not understood counts as the highest. */
static enum tier
tier_of(const cJSON *field)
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

static bool
is_field(const cJSON *value)
{
	return json_get_string(value, "label") != NULL &&
	    (json_get(value, "value") != NULL || tier_of(value) != TIER_PLAIN);
}

/* Adds the id of an entry. False if this is no entry. */
static bool
add_id(struct buf *out, const cJSON *value)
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

static void
add_type_and_title(struct buf *out, const cJSON *record)
{
	buf_add_text(out, "  ");
	utf8_add_name(out, json_get_string(record, "type"), "(no type)");
	buf_add_text(out, "  ");
	utf8_add_name(out, json_get_string(record, "title"), "(no title)");
}

static void
add_rows(struct buf *out, const cJSON *value)
{
	if (is_field(value))
		return;
	if (json_get(value, "entry_id") != NULL) {
		buf_add_text(out, "\n  ");
		add_id(out, value);
		add_type_and_title(out, value);
		return;
	}
	json_for_each (child, value)
		add_rows(out, child);
}

/* Whether a reply in which no entry was found says anything else than that none matches. */
static bool
says_more(const cJSON *value)
{
	if (json_get_string(value, "error") != NULL)
		return true;
	json_for_each (child, value)
		if ((cJSON_IsArray(value) && cJSON_IsObject(child)) || says_more(child))
			return true;
	return false;
}

int
vault1984_add_matches(struct buf *out, const cJSON *reply, struct error *err)
{
	struct buf rows = {0};

	add_rows(&rows, reply);
	if (rows.len == 0 && !rows.failed && says_more(reply))
		return fail(err, ERR_BAD_REPLY,
		    "The reply is not a list of entries in the form that this program knows, so "
		    "there may be matches all the same. Check that VAULT1984_URL is a vault1984 "
		    "server; the user can also search in vault1984 itself.");
	buf_add_text(out,
	    rows.len > 0 ? "Entries (id, type, title):"
	                 : "No entries match. Try one word of the title, or the site's name.");
	buf_add_buf(out, &rows);
	buf_free(&rows);
	return buf_check(out, err);
}

/* Never looks inside a field, whose value may be withheld, nor inside another entry. */
static int
gather(struct entry *entry, const cJSON *value, struct error *err)
{
	struct buf id = {0};
	bool has_id = add_id(&id, value);
	bool is_other = has_id && !span_equal_nocase(buf_span(&id), span_of(entry->id));
	int r = buf_check(&id, err);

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
			if (r == 0)
				r = gather(entry, child, err);
	}
	return r;
}

static int
read_entry(struct entry *entry, const cJSON *reply, struct error *err)
{
	if (gather(entry, reply, err) != 0)
		return -1;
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

static void
add_name(struct buf *out, const cJSON *field)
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

	add_name(&name, field);
	named = equal(utf8_trim(span_of(json_get_string(field, "label"))), wanted) ||
	    (!name.failed && equal(buf_span(&name), wanted));
	buf_free(&name);
	return named;
}

/* Leaves the entry as it is if no field has the name. */
static bool
keep_named(struct entry *entry, const char *label, bool (*equal)(struct span, struct span))
{
	size_t kept = 0;

	for (size_t i = 0; i < entry->count; i++)
		if (is_named(entry->fields[i], span_of(label), equal))
			entry->fields[kept++] = entry->fields[i];
	if (kept > 0)
		entry->count = kept;
	return kept > 0;
}

static void
append_name(struct error *err, const cJSON *field)
{
	struct buf name = {0};

	add_name(&name, field);
	error_append(err, "\"%s\"", buf_text(&name));
	buf_free(&name);
}

static int
fail_no_field(const struct entry *entry, struct error *err)
{
	error_format(err, ERR_NOT_FOUND, "The entry has no such field. %s",
	    entry->count > 0 ? "Call again with one of: " : NO_FIELDS);
	for (size_t i = 0; i < entry->count; i++) {
		error_append(err, "%s", i > 0 ? ", " : "");
		append_name(err, entry->fields[i]);
	}
	error_append(err, ".");
	return -1;
}

static int
open_field(struct buf *out, const cJSON *field, const struct vault1984_credential *credential,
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
	append_name(err, field);
	error_append(err,
	    " did not open, so nothing is shown: %s. The user can check the credential, or save "
	    "the field again. Other fields can still be asked for with \"field\".",
	    cause.message);
	return -1;
}

static void
add_plain_value(struct buf *out, const cJSON *value)
{
	if (cJSON_IsNumber(value))
		json_put_number(out, NULL, value->valuedouble);
	else if (cJSON_IsBool(value))
		json_put_bool(out, NULL, cJSON_IsTrue(value));
	else
		buf_add_text(out, cJSON_IsString(value) ? value->valuestring : "(not text)");
}

/* A secret must arrive exactly, so its lines are counted and not indented. */
static void
add_value(struct buf *out, const struct buf *value)
{
	size_t lines = 1;

	for (size_t i = 0; i < value->len; i++)
		lines += value->data[i] == '\n';
	if (lines > 1)
		buf_printf(out, " (the next %zu lines):\n", lines);
	else
		buf_add_text(out, ": ");
	buf_add_buf(out, value);
}

static const char *
why_withheld(const cJSON *field, const struct vault1984_credential *credential)
{
	if (tier_of(field) == TIER_HARDWARE)
		return WHY_HARDWARE;
	return tier_of(field) == TIER_AGENT && !credential->has_key ? WHY_OLDER : NULL;
}

static int
add_field(struct buf *out, const cJSON *field, const struct vault1984_credential *credential,
    struct error *err)
{
	const char *why = why_withheld(field, credential);
	struct buf value = {0};
	int r = 0;

	buf_add_char(out, '\n');
	add_name(out, field);
	if (why != NULL) {
		buf_printf(out, " is withheld: %s.", why);
		return 0;
	}
	if (tier_of(field) == TIER_AGENT)
		r = open_field(&value, field, credential, err);
	else
		add_plain_value(&value, json_get(field, "value"));
	if (r == 0)
		add_value(out, &value);
	buf_free(&value);
	return r;
}

static int
select_field(struct entry *entry, const char *label, const struct vault1984_credential *credential,
    struct error *err)
{
	const char *why = NULL;

	if (!keep_named(entry, label, span_equal) && !keep_named(entry, label, span_equal_nocase))
		return fail_no_field(entry, err);
	for (size_t i = 0; i < entry->count; i++)
		if ((why = why_withheld(entry->fields[i], credential)) == NULL)
			return 0;
	return fail(err, ERR_REFUSED, "That field is withheld: %s.", why);
}

int
vault1984_add_entry(struct buf *out, const cJSON *reply, const char *id, const char *label,
    const struct vault1984_credential *credential, struct error *err)
{
	struct entry entry = {.id = id};

	if (read_entry(&entry, reply, err) != 0 ||
	    (label != NULL && select_field(&entry, label, credential, err) != 0))
		return -1;
	buf_add_text(out, "Entry ");
	utf8_add_name(out, id, "");
	add_type_and_title(out, entry.record != NULL ? entry.record : reply);
	buf_add_text(out, entry.count > 0 ? "\n" : "\n\n" NO_FIELDS ".");
	for (size_t i = 0; i < entry.count; i++)
		if (add_field(out, entry.fields[i], credential, err) != 0)
			return -1;
	return buf_check(out, err);
}
