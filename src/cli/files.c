/* getbased-mcp chart, report and export: each writes one private file to take away. */
#include "commands.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/snapshot.h"
#include "getbased/base/print.h"
#include "getbased/base/text/utf8.h"
#include "getbased/sources.h"

#define OLD_FILE_MAX_BYTES ((size_t)64 << 20)
#define IN_THE_CLEAR \
	"It holds health data in the clear, not encrypted: keep it as you would a lab report.\n"

/* Endings that promise another format than the one that is written. */
#define NOT_HTML ".pdf .png .jpg .jpeg .svg .doc .docx .xls .xlsx .ods .numbers .csv .json"
#define NOT_CSV ".pdf .png .jpg .jpeg .svg .doc .docx .xls .xlsx .ods .numbers .html .htm .json"

#define FILE_OPTIONS(what) \
	{ \
		{"out", "FILE", "The " what " file to write or replace"}, \
		    {"from", "DATE", "Only from this year, month or day"}, \
		    {"to", "DATE", "Only up to and with this one"}, \
		    {"units", "us|si", "Convert to these units"}, \
		{ \
			"profile", "NAME", "Of that person, not the default one" \
		} \
	}

enum output {
	CHART,
	REPORT,
	SPREADSHEET,
};

/* Returns the one of those endings that the path has, or the empty span. */
static struct span
ending_among(struct span path, const char *endings)
{
	path = span_trim(path);
	for (struct span rest = span_of(endings), ending; span_next(&rest, ' ', &ending);)
		if (path.len >= ending.len &&
		    span_equal_nocase(span_from(path, path.len - ending.len), ending))
			return ending;
	return SPAN("");
}

static int
check_path(const struct invocation *invocation, const char *path, enum output kind)
{
	struct span wrong = ending_among(span_of(path), kind == SPREADSHEET ? NOT_CSV : NOT_HTML);
	const char *example = kind == SPREADSHEET ? "labs.csv" : "labs.html";

	if (span_of(path).len == 0)
		return usage_error(invocation, "Name the file to write, as in --out %s.", example);
	if (wrong.len == 0)
		return EXIT_DONE;
	if (kind == SPREADSHEET)
		return usage_error(invocation,
		    "This writes CSV, not %.*s. Use --out labs.csv, which Excel and Numbers open.",
		    SPAN_ARGS(wrong));
	return usage_error(invocation,
	    "This writes a web page, not %.*s. Use --out labs.html. For a PDF, open that file in a "
	    "browser, choose Print, and then Save as PDF. For a spreadsheet, use `getbased-mcp "
	    "export`.",
	    SPAN_ARGS(wrong));
}

/* Each option but --out is the tool's argument of the same name. */
static cJSON *
arguments_of(const struct invocation *invocation, enum output kind)
{
	cJSON *arguments = cJSON_CreateObject();

	if (invocation->operand_count > 0)
		cJSON_AddStringToObject(arguments, "query", invocation->operands[0]);
	if (kind == REPORT)
		cJSON_AddTrueToObject(arguments, "summary");
	for (const struct command_option *o = invocation->command->options; o->name != NULL; o++)
		if (strcmp(o->name, "out") != 0 && option_value(invocation, o->name) != NULL)
			cJSON_AddStringToObject(
			    arguments, o->name, option_value(invocation, o->name));
	return arguments;
}

static int
save(const char *path, struct span contents, struct error *err)
{
	struct snapshot file = {0};

	if (snapshot_take(&file, path, OLD_FILE_MAX_BYTES, err) != 0 ||
	    snapshot_check_writable(&file, err) != 0)
		return -1;
	return snapshot_replace(&file, contents, SNAPSHOT_PRIVATE, err);
}

static int
write_page(struct call *call, const cJSON *arguments, const char *path)
{
	struct buf page = {0};

	if (getbased_make_page(&page, call, arguments) != 0 ||
	    save(path, buf_span(&page), &call->error) != 0)
		return print_failure(&call->error);
	return print_format(FD_OUT,
	           "Wrote %s. Open it in a browser to see it, print it or save it as a "
	           "PDF.\n" IN_THE_CLEAR,
	           path) == 0
	    ? EXIT_DONE
	    : EXIT_FAILED;
}

/* A CSV file has no place for caveats, so they go to stderr. */
static int
write_spreadsheet(struct call *call, const cJSON *arguments, const char *path)
{
	const struct answer *answer = &call->answer;

	if (getbased_make_csv(call, arguments) != 0 ||
	    save(path, buf_span(&answer->body), &call->error) != 0)
		return print_failure(&call->error);
	if (answer->incomplete.len > 0)
		(void)print_format(FD_ERR, "Incomplete:%s\n", answer->incomplete.data);
	(void)print_format(FD_ERR, "%s%s", buf_text(&answer->warnings), buf_text(&answer->notes));
	return print_format(FD_OUT, "Wrote %zu value%s to %s. %s" IN_THE_CLEAR, answer->total,
	           answer->total == 1 ? "" : "s", path, buf_text(&answer->origin)) == 0
	    ? EXIT_DONE
	    : EXIT_FAILED;
}

static int
write_file(const struct invocation *invocation, enum output kind)
{
	const char *path = option_value(invocation, "out");
	int code = check_path(invocation, path, kind);
	struct runner runner;
	struct call call;

	if (code != EXIT_DONE)
		return code;
	if (invocation->operand_count > 0 && !utf8_valid(span_of(invocation->operands[0])))
		return usage_error(invocation, "Write the marker's name in UTF-8.");
	runner = runner_open();
	call = call_on(&runner);
	call.client = "shell";
	code = (kind == SPREADSHEET ? write_spreadsheet : write_page)(
	    &call, arguments_of(invocation, kind), path);
	runner_close(&runner);
	return code;
}

static int
chart(const struct invocation *invocation)
{
	return write_file(invocation, CHART);
}

static int
report(const struct invocation *invocation)
{
	return write_file(invocation, REPORT);
}

static int
export_results(const struct invocation *invocation)
{
	return write_file(invocation, SPREADSHEET);
}

const struct command chart_command = {
    .name = "chart",
    .operands = "<query>",
    .summary = "Draw results over time into a file, to open or print",
    .details = "The query names markers, topics or daily values, with commas. If it also names\n"
               "medication or supplements, only those are drawn. For example:\n"
               "  getbased-mcp chart \"tsh, levothyroxine\" --out labs.html",
    .min_operands = 1,
    .max_operands = 1,
    .options = FILE_OPTIONS("HTML"),
    .run = chart,
};

const struct command report_command = {
    .name = "report",
    .operands = "[query]",
    .summary = "Write a summary to print for a doctor",
    .details = "It has the diagnoses, the current medication, and the results that are flagged,\n"
               "borderline or moving steadily. A query picks other markers. For example:\n"
               "  getbased-mcp report --out summary.html",
    .max_operands = 1,
    .options = FILE_OPTIONS("HTML"),
    .run = report,
};

const struct command export_command = {
    .name = "export",
    .operands = "[query]",
    .summary = "Write lab results into a spreadsheet",
    .details = "Each value is a row. With no query, all lab results are written. For example:\n"
               "  getbased-mcp export --out labs.csv",
    .max_operands = 1,
    .options = FILE_OPTIONS("CSV"),
    .run = export_results,
};
