/* Writes search results, an entry's fields, a service's secret and a one-time code. */
#include "entries.h"

#include "fields.h"
#include "getbased/base/json/write.h"
#include "getbased/base/text/fold.h"
#include "getbased/base/text/utf8.h"
#include "totp.h"

#define WHY_IN_USE "a service uses it, so call service_get, which adds it for you"
#define WHY_HIDDEN "the user hides secrets from this client (" VAULT1984_HIDE_SECRETS ")"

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
		entry_add_id(out, value);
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
	if (rows.len == 0 && says_more(reply))
		return fail(err, ERR_BAD_REPLY,
		    "The reply is not a list of entries in the form that this program knows, so "
		    "there may be matches all the same. Check that VAULT1984_URL is a vault1984 "
		    "server; the user can also search in vault1984 itself.");
	buf_add_text(out,
	    rows.len > 0 ? "Entries (id, type, title):"
	                 : "No entries match. Try one word of the title, or the site's name.");
	buf_add_buf(out, &rows);
	return 0;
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

/* Without its id, a reply to another spelling of that id could be the entry of a service. */
static int
read_entry(struct entry *entry, const struct vault1984_view *view, struct error *err)
{
	entry->id = view->id;
	if (entry_find_fields(entry, view->reply, err) != 0)
		return -1;
	if (entry->record == NULL && view->in_use.len > 0)
		return fail(err, ERR_BAD_REPLY,
		    "The reply does not say which entry it is. That is needed while a service uses "
		    "the vault, so it was discarded. The user can open the entry in vault1984.");
	return 0;
}

static int
add_readable(
    struct buf *out, const cJSON *field, const struct vault1984_view *view, struct error *err)
{
	if (field_tier(field) == TIER_AGENT)
		return field_open(out, field, view->credential, err);
	add_plain_value(out, json_get(field, "value"));
	return 0;
}

static const char *
why_withheld(const cJSON *field, bool is_in_use, const struct vault1984_view *view)
{
	const char *why = field_why_unreadable(field, view->credential);

	if (why != NULL || is_in_use)
		return why != NULL ? why : WHY_IN_USE;
	return view->hides_secrets && field_tier(field) == TIER_AGENT ? WHY_HIDDEN : NULL;
}

static int
add_field(struct buf *out, const cJSON *field, const char *why, const struct vault1984_view *view,
    struct error *err)
{
	struct buf value = {0};
	int r = 0;

	buf_add_char(out, '\n');
	field_add_name(out, field);
	if (why != NULL)
		buf_printf(out, " is withheld: %s.", why);
	else if ((r = add_readable(&value, field, view, err)) == 0)
		add_value(out, &value);
	return r;
}

struct span
vault1984_take_id(struct span *reference)
{
	struct span id = {reference->data, 0};

	while (id.len < reference->len && !is_space(reference->data[id.len]))
		id.len++;
	*reference = utf8_trim(span_from(*reference, id.len));
	return id;
}

static void
mark_in_use(const struct entry *entry, struct span references, bool marks[static MAX_FIELDS])
{
	for (struct span reference; span_next_line(&references, &reference);)
		if (span_equal_nocase(vault1984_take_id(&reference), span_of(entry->id)))
			entry_mark_named(entry, reference, marks);
}

int
vault1984_add_entry(struct buf *out, const struct vault1984_view *view, struct error *err)
{
	bool in_use[MAX_FIELDS] = {0}, wanted[MAX_FIELDS] = {0}, any_shown = false;
	const char *why = NULL;
	struct entry entry = {0};

	if (read_entry(&entry, view, err) != 0)
		return -1;
	mark_in_use(&entry, view->in_use, in_use);
	if (view->field.len > 0 && entry_mark_named(&entry, view->field, wanted) == 0)
		return entry_fail_no_field(&entry, err);
	buf_add_text(out, "Entry ");
	utf8_add_name(out, view->id, "");
	add_type_and_title(out, entry.record != NULL ? entry.record : view->reply);
	buf_add_text(out, entry.count > 0 ? "\n" : "\n\n" NO_FIELDS ".");
	for (size_t i = 0; i < entry.count; i++) {
		if (view->field.len > 0 && !wanted[i])
			continue;
		why = why_withheld(entry.fields[i], in_use[i], view);
		any_shown |= why == NULL;
		if (add_field(out, entry.fields[i], why, view, err) != 0)
			return -1;
	}
	if (view->field.len > 0 && !any_shown)
		return fail(err, ERR_REFUSED, "That field is withheld: %s.", why);
	return 0;
}

/* The one field that is marked, if this credential can read it. */
static int
find_one(const cJSON **field, const struct entry *entry, const bool marks[static MAX_FIELDS],
    const struct vault1984_view *view, struct error *err)
{
	size_t count = 0;
	const char *why;

	error_format(err, ERR_ARGUMENT, "Several fields of the entry fit. Name just one:");
	for (size_t i = 0; i < entry->count; i++) {
		if (!marks[i])
			continue;
		error_append(err, "%s ", count++ > 0 ? "," : "");
		field_append_name(err, *field = entry->fields[i]);
	}
	error_append(err, ".");
	if (count != 1)
		return count == 0 ? entry_fail_no_field(entry, err) : -1;
	if ((why = field_why_unreadable(*field, view->credential)) != NULL)
		return fail(err, ERR_REFUSED, "That field is withheld: %s.", why);
	err->kind = ERR_NONE;
	return 0;
}

int
vault1984_add_secret(struct buf *out, const struct vault1984_view *view, struct error *err)
{
	bool marks[MAX_FIELDS] = {0};
	struct entry entry = {0};
	const cJSON *field = NULL;

	if (read_entry(&entry, view, err) != 0)
		return -1;
	entry_mark_named(&entry, view->field, marks);
	if (find_one(&field, &entry, marks, view, err) != 0)
		return -1;
	if (json_get_string(field, "value") == NULL)
		return fail(err, ERR_BAD_REPLY, "That field holds no text.");
	return add_readable(out, field, view, err);
}

/* KeePass and its relatives keep a seed's period and digits in a field of their own. */
static bool
is_totp_settings(const cJSON *field)
{
	struct buf label = {0};

	fold_compact(&label, span_of(json_get_string(field, "label")));
	return span_is(buf_span(&label), "totpsettings");
}

static bool
is_called_seed(const cJSON *field)
{
	struct span label = span_of(json_get_string(field, "label"));

	if (is_totp_settings(field))
		return false;
	for (; label.len > 0; label = span_from(label, 1))
		if (span_starts_nocase(label, SPAN("totp")))
			return true;
	return json_string_is(field, "kind", "totp");
}

static bool
is_in_same_section(const cJSON *a, const cJSON *b)
{
	return span_is(span_of(json_get_string(a, "section")), json_get_string(b, "section"));
}

/* Settings belong to the seed of their own section. In a section with none, they serve any. */
static bool
are_settings_of(const cJSON *seed, const cJSON *settings, const struct entry *entry)
{
	if (is_in_same_section(seed, settings))
		return true;
	for (size_t i = 0; i < entry->count; i++)
		if (is_in_same_section(entry->fields[i], settings) &&
		    is_called_seed(entry->fields[i]))
			return false;
	return true;
}

/* Adds the text of the seed's "TOTP Settings", if it has any. */
static int
add_totp_settings(struct buf *out, const cJSON *seed, const struct entry *entry,
    const struct vault1984_view *view, struct error *err)
{
	const cJSON *found = NULL;
	const char *why;

	for (size_t i = 0; i < entry->count; i++) {
		if (!is_totp_settings(entry->fields[i]) ||
		    !are_settings_of(seed, entry->fields[i], entry))
			continue;
		if (found != NULL)
			return fail(err, ERR_BAD_REPLY,
			    "The seed gives no code: several fields \"TOTP Settings\" stand beside "
			    "it. "
			    "The user can remove all but one in vault1984.");
		found = entry->fields[i];
	}
	if (found == NULL)
		return 0;
	if ((why = field_why_unreadable(found, view->credential)) != NULL)
		return fail(err, ERR_REFUSED,
		    "The seed gives no code, because its \"TOTP Settings\" are withheld: %s.", why);
	return add_readable(out, found, view, err);
}

static int
fail_no_seed(struct error *err)
{
	return fail(err, ERR_NOT_FOUND,
	    "No TOTP seed was found there. A seed is a field of the kind totp, or with TOTP in its "
	    "label, or one named by \"field\" that holds an otpauth://totp/ address.");
}

int
vault1984_add_code(
    struct buf *out, const struct vault1984_view *view, int64_t unix_seconds, struct error *err)
{
	bool marks[MAX_FIELDS] = {0}, any = view->field.len > 0;
	struct entry entry = {0};
	const cJSON *field = NULL;
	struct buf seed = {0}, settings = {0};

	if (read_entry(&entry, view, err) != 0)
		return -1;
	if (view->field.len > 0)
		entry_mark_named(&entry, view->field, marks);
	for (size_t i = 0; view->field.len == 0 && i < entry.count; i++)
		any |= marks[i] = is_called_seed(entry.fields[i]);
	if (!any)
		return fail_no_seed(err);
	if (find_one(&field, &entry, marks, view, err) != 0)
		return -1;
	if (add_readable(&seed, field, view, err) != 0)
		return -1;
	if (!is_called_seed(field) && !totp_is_uri(buf_span(&seed)))
		return fail_no_seed(err);
	if (add_totp_settings(&settings, field, &entry, view, err) != 0)
		return -1;
	return totp_add_code(out, buf_span(&seed), buf_span(&settings), unix_seconds, err);
}
