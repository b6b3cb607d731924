#include "connection.h"

#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/policy.h"
#include "getbased/services/file.h"
#include "sources.h"
#include "sources/getbased/record/scope.h"
#include "sources/getbased/wire/profiles.h"
#include "sources/vault1984/entries.h"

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
    {"allow-services", SETTING_ALLOW_SERVICES, NAME_LIST},
    {"calls-per-minute", SETTING_CALLS_PER_MINUTE, is_rate, "a whole number from 1 to 10000"},
};

static const struct entry_switch {
	const char *on, *off, *variable;
} entry_switches[] = {
    {"read-only", "no-read-only", SETTING_READ_ONLY},
    {"hide-secrets", "no-hide-secrets", VAULT1984_HIDE_SECRETS},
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
read_option(
    struct connection *c, const struct invocation *invocation, const struct entry_option *option)
{
	const char *given = option_value(invocation, option->name);
	struct buf value = {0};
	bool sound;

	if (given == NULL)
		return EXIT_DONE;
	buf_add_span(&value, span_trim(span_of(given)));
	sound = value.len == 0 ||
	    (value.len <= ENTRY_VALUE_MAX_BYTES && !may_be_secret(buf_span(&value)) &&
	        option->is_sound(value.data));
	assignments_set(&c->options, option->variable, value.len > 0 ? value.data : NULL);
	c->options.failed |= value.failed;
	buf_free(&value);
	if (sound)
		return EXIT_DONE;
	return usage_error(invocation, "--%s takes %s. An empty value removes the setting.",
	    option->name, option->expected);
}

static int
read_switch(
    struct connection *c, const struct invocation *invocation, const struct entry_switch *row)
{
	bool on = option_value(invocation, row->on) != NULL;
	bool off = option_value(invocation, row->off) != NULL;

	if (on && off)
		return usage_error(invocation, "Give --%s or --%s, not both.", row->on, row->off);
	if (on || off)
		assignments_set(&c->options, row->variable, on ? "1" : NULL);
	return EXIT_DONE;
}

int
take_entry_options(struct connection *c, const struct invocation *invocation)
{
	for (size_t i = 0; i < COUNT_OF(entry_options); i++)
		if (read_option(c, invocation, &entry_options[i]) != EXIT_DONE)
			return EXIT_USAGE;
	for (size_t i = 0; i < COUNT_OF(entry_switches); i++)
		if (read_switch(c, invocation, &entry_switches[i]) != EXIT_DONE)
			return EXIT_USAGE;
	return EXIT_DONE;
}

void
name_entry_options(struct connection *c)
{
	const struct client_file *file = client_files_main(&c->files);

	for (const struct entry_option *option = entry_options;
	     option < entry_options + COUNT_OF(entry_options); option++)
		if (file != NULL && assignments_get(&file->entry.env, option->variable) != NULL &&
		    strstr(c->error.message, option->variable) != NULL)
			error_append(&c->error,
			    "\nThe client's entry sets %s. --%s changes it, "
			    "and --%s '' removes it.",
			    option->variable, option->name, option->name);
}

static int
take_source(struct connection *c, const struct invocation *invocation)
{
	const char *name = option_value(invocation, "source"), *separator = " ";
	struct error names;

	c->source_named = name != NULL;
	error_format(&names, ERR_ARGUMENT, "--source takes one of:");
	for (const struct source *const *source = all_sources; *source != NULL; source++) {
		if (!source_can_connect(*source))
			continue;
		if (name == NULL || span_equal_nocase(span_of(name), span_of((*source)->name))) {
			c->source = *source;
			return EXIT_DONE;
		}
		error_append(&names, "%s%s", separator, (*source)->name);
		separator = ", ";
	}
	return usage_error(invocation, "%s.", names.message);
}

int
take_client(struct connection *c, const struct invocation *invocation, const char *name)
{
	if ((c->client = client_find(name, &c->error)) == NULL)
		return usage_error(invocation, "%s", c->error.message);
	return EXIT_DONE;
}

/* A name such as VS Code may come without its quotes. */
static int
take_operands(struct connection *c, const struct invocation *invocation)
{
	struct buf name = {0};
	int status;

	for (size_t i = 0; i < invocation->operand_count; i++)
		buf_printf(&name, "%s%s", i > 0 ? " " : "", invocation->operands[i]);
	status = take_client(c, invocation, buf_text(&name));
	buf_free(&name);
	return status;
}

int
take_flags(struct connection *c, const struct invocation *invocation)
{
	c->sources = all_sources;
	c->dry_run = option_value(invocation, "dry-run") != NULL;
	c->no_verify = option_value(invocation, "no-verify") != NULL;
	c->from_windows = option_value(invocation, "from-windows") != NULL;
	if (take_source(c, invocation) != EXIT_DONE)
		return EXIT_USAGE;
	return invocation->operand_count > 0 ? take_operands(c, invocation) : EXIT_DONE;
}

int
print_report(struct connection *c, int result)
{
	for (size_t i = 0; i < c->report.count; i++) {
		const struct finding *f = &c->report.items[i];
		const char *text = buf_text(&f->message);

		if (f->check == NULL && f->level == FINDING_OK)
			print_format(FD_OUT, "%s\n", text);
		else if (f->check == NULL && f->level == FINDING_FAILURE)
			print_format(FD_ERR, "Error: %s\n", text);
		else if (f->check == NULL)
			print_warning("%s", text);
		else if (f->level == FINDING_OK)
			print_format(FD_OUT, "Checked %s: %s\n", f->check, text);
		else
			print_warning("%s: %s", f->check, text);
	}
	if (c->report.failed)
		result = fail_memory(&c->error);
	findings_free(&c->report);
	if (result == 0)
		return EXIT_DONE;
	return c->error.kind != ERR_NONE ? print_failure(&c->error) : EXIT_FAILED;
}
