#include "commands.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/snapshot.h"
#include "getbased/base/print.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/call.h"
#include "getbased/mcp/page.h"
#include "shell.h"
#include "sources/getbased/tools/chart_page.h"
#include "sources/getbased/tools/tools.h"

#define OLD_FILE_MAX_BYTES ((size_t)64 << 20)
#define TEXT_OF(number) #number
#define DIGITS_OF(macro) TEXT_OF(macro)

static cJSON *
read_arguments(const struct invocation *invocation)
{
	cJSON *arguments = cJSON_CreateObject();
	bool whole = cJSON_AddStringToObject(arguments, "query", invocation->operands[0]) != NULL;

	for (const struct param *const *param = getbased_chart.params; *param != NULL; param++)
		for (const struct command_option *o = invocation->command->options; o->name != NULL;
		     o++)
			if (span_is(span_of(o->name), (*param)->name) &&
			    option_value(invocation, o->name) != NULL)
				whole &= cJSON_AddStringToObject(arguments, o->name,
				             option_value(invocation, o->name)) != NULL;
	if (whole)
		return arguments;
	json_free(arguments);
	return NULL;
}

static int
save(const char *path, struct span answer, struct error *err)
{
	struct snapshot file = {0};
	struct buf page = {0};
	int r = -1;

	chart_page_add(&page, answer);
	if (buf_check(&page, err) == 0 &&
	    snapshot_take(&file, path, OLD_FILE_MAX_BYTES, err) == 0 &&
	    snapshot_check_writable(&file, err) == 0)
		r = snapshot_replace(&file, buf_span(&page), SNAPSHOT_PRIVATE, err);
	snapshot_free(&file);
	buf_free(&page);
	return r;
}

static int
write_chart(struct call *call, const cJSON *arguments, const char *path)
{
	struct buf out = {0};

	/* A file has no pages. */
	call->client = "shell";
	settings_override(call->settings, SETTING_PAGE_BYTES, DIGITS_OF(PAGE_BYTES_MAX));
	if (call_run(call, &getbased_chart, arguments) != 0 ||
	    save(path, buf_span(&call->structured), &call->error) != 0)
		return print_failure(&call->error);
	buf_printf(&out,
	    "Wrote %s. Open it in a browser to see or print it.\n"
	    "It holds health data in the clear, not encrypted: keep it as you would a lab "
	    "report.\n",
	    path);
	return print_result(&out);
}

static int
chart(const struct invocation *invocation)
{
	const char *path = option_value(invocation, "out");
	struct runner runner = {0};
	struct error err;
	struct call call;
	cJSON *arguments;
	int code;

	if (span_of(path).len == 0)
		return usage_error(
		    invocation, "Name the file to write, as in --out ferritin.html.");
	if (!utf8_valid(span_of(invocation->operands[0])))
		return usage_error(invocation, "Write the marker's name in UTF-8.");
	arguments = read_arguments(invocation);
	if ((arguments == NULL ? fail_memory(&err) : runner_open(&runner, &err)) != 0) {
		code = print_failure(&err);
	} else {
		call = call_on(&runner);
		code = write_chart(&call, arguments, path);
		call_free(&call);
	}
	runner_close(&runner);
	json_free(arguments);
	return code;
}

const struct command chart_command = {
    .name = "chart",
    .operands = "<query>",
    .summary = "Draw markers over time into a file, to open or print",
    .details = "The query is a marker, a topic or a list of them. For example:\n"
               "  getbased-mcp chart \"ferritin, thyroid\" --out labs.html",
    .min_operands = 1,
    .max_operands = 1,
    .options = {{"out", "FILE", "The HTML file to write or replace"},
        {"from", "DATE", "Only from this year, month or day"},
        {"to", "DATE", "Only up to and with this one"},
        {"units", "us|si", "Convert to these units"},
        {"profile", "ID", "Of that profile, not the default one"}},
    .run = chart,
};
