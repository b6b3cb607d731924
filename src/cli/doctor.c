/* The command doctor: prints the checks as lines or as JSON. */
#include "getbased/doctor.h"
#include "commands.h"
#include "getbased/base/json/write.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "sources.h"

static const struct level_name {
	const char *shown, *json;
} level_names[] = {
    [FINDING_OK] = {"ok", "ok"},
    [FINDING_WARNING] = {"warn", "warn"},
    [FINDING_FAILURE] = {"FAIL", "fail"},
};

static void
add_lines(struct buf *out, const struct doctor_report *report)
{
	const struct findings *findings = &report->findings;

	buf_add_text(out, "getbased-mcp " GETBASED_VERSION "\n");
	for (const struct finding *f = findings->items; f < findings->items + findings->count; f++)
		buf_printf(out, "%-4s  %-9s  %s\n", level_names[f->level].shown, f->check,
		    buf_text(&f->message));
	if (!report->works)
		buf_add_text(
		    out, "Your data cannot be read yet. Start with the first FAIL above.\n");
	else if (report->unreadable_profiles > 0)
		buf_printf(out,
		    "%zu stored profile%s cannot be read: see FAIL above. The rest can be fetched "
		    "and decrypted.\n",
		    report->unreadable_profiles, report->unreadable_profiles == 1 ? "" : "s");
	else
		buf_add_text(out, "Your data can be fetched and decrypted.\n");
}

static void
add_json(struct buf *out, const struct doctor_report *report)
{
	const struct findings *findings = &report->findings;

	json_begin_object(out, NULL);
	json_put_bool(out, "ok", report->works);
	json_put_integer(out, "unreadable_profiles", (long long)report->unreadable_profiles);
	json_put_string(out, "version", GETBASED_VERSION);
	json_begin_array(out, "checks");
	for (const struct finding *f = findings->items; f < findings->items + findings->count;
	     f++) {
		json_begin_object(out, NULL);
		json_put_string(out, "name", f->check);
		json_put_string(out, "status", level_names[f->level].json);
		json_put_span(out, "message", buf_span(&f->message));
		json_end_object(out);
	}
	buf_add_text(out, "]}\n");
}

static int
doctor(const struct invocation *invocation)
{
	struct doctor_report report = {0};
	struct buf out = {0};

	doctor_run(&report, all_sources);
	if (option_value(invocation, "json") != NULL)
		add_json(&out, &report);
	else
		add_lines(&out, &report);
	return print_result(&out) == EXIT_DONE && report.works ? EXIT_DONE : EXIT_FAILED;
}

const struct command doctor_command = {
    .name = "doctor",
    .summary = "Check the set-up, and say how to fix what is wrong",
    .details = "The report holds no secret and no health data, so it can go into a bug report.\n"
               "It does show the names that you have given to profiles.\n"
               "The exit code is 0 if your data can be fetched and decrypted.",
    .options = {{"json", NULL, "Print the checks as JSON"}},
    .run = doctor,
};
