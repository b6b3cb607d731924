/* What goes into a client's entry. */
#include "connect.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/text/utf8.h"
#include "getbased/cli/shell.h"
#include "getbased/cli/sources.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"
#include "getbased/sources/getbased/record/scope.h"
#include "getbased/sources/getbased/wire/profiles.h"

#define VALUE_MAX_BYTES 2000
#define WORD_MAX_BYTES 40 /* more than a UUID, and less than a token or key */

static bool
is_profile(const char *value)
{
	struct span text = span_of(value);

	for (size_t i = 0; i < text.len; i++)
		if ((unsigned char)value[i] < ' ' || value[i] == '{')
			return false;
	return utf8_valid(text);
}

static bool
is_name_list(const char *value)
{
	struct error ignored;

	return name_list_check(value, "", &ignored) == 0;
}

static bool
is_rate(const char *value)
{
	long long rate;

	return span_to_integer(span_of(value), &rate) && rate >= 1 &&
	    rate <= POLICY_MAX_CALLS_PER_MINUTE;
}

#define NAME_LIST is_name_list, "names with commas between them; a name may end in *"

static const struct entry_option {
	const char *name, *variable;
	bool (*is_sound)(const char *value);
	const char *expected;
} entry_options[] = {
    {"profile", SETTING_PROFILE, is_profile, "a profile's id or name"},
    {"deny-sections", SETTING_DENY_SECTIONS, NAME_LIST},
    {"allow-sections", SETTING_ALLOW_SECTIONS, NAME_LIST},
    {"allow-profiles", SETTING_ALLOW_PROFILES, NAME_LIST},
    {"deny-tools", SETTING_DENY_TOOLS, NAME_LIST},
    {"calls-per-minute", SETTING_CALLS_PER_MINUTE, is_rate, "a whole number from 1 to 10000"},
};

/* A setup code, token or key that is given in the wrong place must not get into a config. */
static bool
may_be_secret(struct span value)
{
	for (size_t at = 0; at + WORD_MAX_BYTES < value.len; at++)
		if (span_is_word(
		        span_head(span_from(value, at), WORD_MAX_BYTES + 1), "-_+/", SIZE_MAX))
			return true;
	return span_find(value, SPAN("_v1_")) != SPAN_NOT_FOUND;
}

static int
read_option(struct connection *c, const struct entry_option *option)
{
	const char *given = option_value(c->invocation, option->name);
	struct buf value = {0};
	bool sound;

	if (given == NULL)
		return EXIT_DONE;
	buf_add_span(&value, span_trim(span_of(given)));
	sound = value.len == 0 ||
	    (value.len <= VALUE_MAX_BYTES && !may_be_secret(buf_span(&value)) &&
	        option->is_sound(value.data));
	assignments_set(&c->options, option->variable, value.len > 0 ? value.data : NULL);
	c->options.failed |= value.failed;
	buf_free(&value);
	if (sound)
		return EXIT_DONE;
	return usage_error(c->invocation, "--%s takes %s. An empty value removes the setting.",
	    option->name, option->expected);
}

int
connection_read_options(struct connection *c)
{
	bool on = option_value(c->invocation, "read-only") != NULL;
	bool off = option_value(c->invocation, "no-read-only") != NULL;

	for (size_t i = 0; i < COUNT_OF(entry_options); i++)
		if (read_option(c, &entry_options[i]) != EXIT_DONE)
			return EXIT_USAGE;
	if (on && off)
		return usage_error(c->invocation, "Give --read-only or --no-read-only, not both.");
	if (on || off)
		assignments_set(&c->options, SETTING_READ_ONLY, on ? "1" : NULL);
	return EXIT_DONE;
}

void
connection_name_options(struct connection *c)
{
	const struct assignments *old = &connection_old_entry(c)->env;

	for (const struct entry_option *option = entry_options;
	     option < entry_options + COUNT_OF(entry_options); option++)
		if (assignments_get(old, option->variable) != NULL &&
		    strstr(c->error.message, option->variable) != NULL)
			error_append(&c->error,
			    "\nThe client's entry sets %s. --%s changes it, "
			    "and --%s '' removes it.",
			    option->variable, option->name, option->name);
}

/* Many clients do not pass XDG variables on, so a folder that is not the default is pinned. */
static void
pin_folder(struct assignments *changes, const char *variable, const char *usual)
{
	struct span folder = span_of(getenv(variable));
	struct buf usual_path = {0};
	struct error ignored;

	span_chop(&folder, "/");
	if (span_starts(folder, "/") &&
	    (path_expand(&usual_path, usual, &ignored) != 0 ||
	        !span_equal(folder, buf_span(&usual_path))))
		assignments_set(changes, variable, getenv(variable));
	buf_free(&usual_path);
}

/* The entry's variables win over the env file, so none may hide what is stored there. */
static void
drop_stale(struct assignments *changes, const struct connection *c, const struct entry *old,
    const struct source_setting *setting)
{
	const char *stored = assignments_get(&c->stored, setting->name);
	const char *own = assignments_get(&old->env, setting->name);

	if (setting->secret ||
	    (is_credential(setting) && stored != NULL && own != NULL && strcmp(stored, own) != 0))
		assignments_set(changes, setting->name, NULL);
}

/* A client with several config files must not see more through a new one. */
static void
inherit_options(struct assignments *changes, const struct entry *other)
{
	for (size_t i = 0; i < COUNT_OF(entry_options); i++)
		assignments_set(changes, entry_options[i].variable,
		    assignments_get(&other->env, entry_options[i].variable));
	assignments_set(
	    changes, SETTING_READ_ONLY, assignments_get(&other->env, SETTING_READ_ONLY));
}

void
connection_entry_changes(
    struct assignments *changes, const struct connection *c, const struct entry *old)
{
	assignments_set(changes, SETTING_STACK_MANAGED, "1");
	assignments_set(changes, SETTING_NO_ENV_FILE, NULL);
	assignments_set(changes, "XDG_CONFIG_HOME", NULL);
	pin_folder(changes, "XDG_CONFIG_HOME", "~/.config");
	pin_folder(changes, "XDG_DATA_HOME", "~/.local/share");
	pin_folder(changes, "XDG_STATE_HOME", "~/.local/state");
	if (c->client->page_bytes != NULL && assignments_get(&old->env, SETTING_PAGE_BYTES) == NULL)
		assignments_set(changes, SETTING_PAGE_BYTES, c->client->page_bytes);
	for (const struct source *const *source = all_sources; *source != NULL; source++)
		for (const struct source_setting *row = (*source)->settings; row->name != NULL;
		     row++)
			drop_stale(changes, c, old, row);
	if (!old->found)
		inherit_options(changes, connection_old_entry(c));
	assignments_merge(changes, &c->options);
}

static int
add_snippet(struct buf *snippet, struct connection *c, const struct entry *old)
{
	struct assignments changes = {0};
	int r;

	connection_entry_changes(&changes, c, old);
	r = entry_write(snippet, &c->client->form, (struct config_text){"", SPAN("")},
	    buf_text(&c->command), &changes, &c->error);
	assignments_free(&changes);
	return r;
}

int
connection_check_entry(struct connection *c)
{
	struct buf snippet = {0};
	int r = add_snippet(&snippet, c, connection_old_entry(c));

	buf_free(&snippet);
	return r;
}

int
connection_print_snippet(struct connection *c, const struct entry *old)
{
	struct buf snippet = {0};
	int status =
	    add_snippet(&snippet, c, old) == 0 ? print_result(&snippet) : print_failure(&c->error);

	buf_free(&snippet);
	return status;
}
