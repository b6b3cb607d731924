/* Reads the flags of connect, disconnect and mcp-config into a request, and prints a report. */
#include "connect_flags.h"

#include <stdint.h>

#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/utf8.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/policy.h"
#include "sources.h"

#define VALUE_MAX_BYTES 2000
#define WORD_MAX_BYTES 40 /* more than a UUID, and less than a token or key */
#define A_LIST "names with commas between them; a name may end in *"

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

static bool
is_plain_text(struct span value)
{
	for (size_t i = 0; i < value.len; i++)
		if ((unsigned char)value.data[i] < ' ' || value.data[i] == '{')
			return false;
	return value.len <= VALUE_MAX_BYTES && utf8_valid(value) && !may_be_secret(value);
}

static bool
has_a_name(struct span list)
{
	struct span name;

	return name_list_next(&list, &name);
}

/* Returns what the flag takes if the value is not that, and otherwise NULL. */
static const char *
find_mistake(const struct source_setting *row, struct span value)
{
	struct error ignored;
	long long number;

	if (row->limit == LIMIT_DEFAULT)
		return is_plain_text(value) ? NULL : "a profile's id or name";
	if (row->limit == LIMIT_NUMBER)
		return span_to_integer(value, &number) && number >= 1 &&
		        number <= POLICY_MAX_CALLS_PER_MINUTE
		    ? NULL
		    : "a whole number from 1 to 10000";
	/* Everyday names, such as "love life", are checked once they have been resolved. */
	return is_plain_text(value) && has_a_name(value) &&
	        (row->resolve != NULL || name_list_check(string_copy(value), "", &ignored) == 0)
	    ? NULL
	    : A_LIST;
}

static int
read_switch(struct connect_request *request, const struct invocation *invocation,
    const struct source_setting *row)
{
	struct buf undo = {0};
	bool on = option_value(invocation, row->option) != NULL, off;

	buf_printf(&undo, "no-%s", row->option);
	off = option_value(invocation, undo.data) != NULL;
	if (on && off)
		return usage_error(
		    invocation, "Give --%s or --%s, not both.", row->option, undo.data);
	if (on || off)
		variables_set(&request->options, row->name, on ? "1" : NULL);
	return EXIT_DONE;
}

static int
read_option(struct connect_request *request, const struct invocation *invocation,
    const struct source_setting *row)
{
	const char *given = option_value(invocation, row->option), *expected;
	struct span value = utf8_trim(span_of(given));

	if (row->limit == LIMIT_SWITCH)
		return read_switch(request, invocation, row);
	if (value.len > 0 && (expected = find_mistake(row, value)) != NULL)
		return usage_error(invocation, "--%s takes %s. An empty value removes the setting.",
		    row->option, expected);
	if (given != NULL)
		variables_set(
		    &request->options, row->name, value.len > 0 ? string_copy(value) : NULL);
	return EXIT_DONE;
}

static int
read_sections(const char **list, const struct invocation *invocation, const char *option)
{
	if ((*list = option_value(invocation, option)) == NULL ||
	    (is_plain_text(span_of(*list)) && has_a_name(span_of(*list))))
		return EXIT_DONE;
	return usage_error(invocation, "--%s takes " A_LIST ".", option);
}

int
read_entry_options(struct connect_request *request, const struct invocation *invocation)
{
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(all_sources, i)) != NULL; i++)
		if (row->option != NULL && read_option(request, invocation, row) != EXIT_DONE)
			return EXIT_USAGE;
	if (read_sections(&request->withhold, invocation, "withhold") != EXIT_DONE)
		return EXIT_USAGE;
	return read_sections(&request->share, invocation, "share");
}

static int
read_source(struct connect_request *request, const struct invocation *invocation)
{
	const char *name = option_value(invocation, "source");
	struct strings names = {0};

	request->source_named = name != NULL;
	for (const struct source *const *source = all_sources; *source != NULL; source++) {
		if (!source_can_connect(*source))
			continue;
		if (name == NULL || span_equal_nocase(span_of(name), span_of((*source)->name))) {
			request->source = *source;
			return EXIT_DONE;
		}
		strings_add(&names, span_of((*source)->name));
	}
	return usage_error(invocation, "--source takes one of: %s.", strings_join(&names, ", "));
}

int
read_client(struct connect_request *request, const struct invocation *invocation, const char *name)
{
	struct error err;

	if ((request->client = client_find(name, &err)) == NULL)
		return usage_error(invocation, "%s", err.message);
	return EXIT_DONE;
}

int
read_request(struct connect_request *request, const struct invocation *invocation)
{
	/* A name such as VS Code may come without its quotes. */
	const struct strings words = {invocation->operands, invocation->operand_count};

	request->sources = all_sources;
	request->profile = option_value(invocation, OPTION_PROFILE);
	request->dry_run = option_value(invocation, "dry-run") != NULL;
	request->no_verify = option_value(invocation, "no-verify") != NULL;
	request->from_windows = option_value(invocation, "from-windows") != NULL;
	if (read_source(request, invocation) != EXIT_DONE)
		return EXIT_USAGE;
	return words.count > 0 ? read_client(request, invocation, strings_join(&words, " "))
	                       : EXIT_DONE;
}

int
print_report(const struct connect_report *report, int result, const struct invocation *invocation)
{
	for (size_t i = 0; i < report->lines.count; i++) {
		const struct finding *line = &report->lines.items[i];
		const char *text = buf_text(&line->message);

		if (line->check == NULL && line->level == FINDING_OK)
			print_format(FD_OUT, "%s\n", text);
		else if (line->check == NULL && line->level == FINDING_FAILURE)
			print_format(FD_ERR, "Error: %s\n", text);
		else if (line->check == NULL)
			print_warning("%s", text);
		else if (line->level == FINDING_OK)
			print_format(FD_OUT, "Checked %s: %s\n", line->check, text);
		else
			print_warning("%s: %s", line->check, text);
	}
	if (result == 0)
		return EXIT_DONE;
	if (report->wrong_usage)
		return usage_error(invocation, "%s", report->error.message);
	return report->error.kind != ERR_NONE ? print_failure(&report->error) : EXIT_FAILED;
}
