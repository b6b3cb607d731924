#include <stdlib.h>

#include "getbased/base/json/write.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/cli/checkup.h"
#include "getbased/cli/commands.h"
#include "getbased/cli/shell.h"
#include "getbased/cli/sources.h"

static const struct level_name {
	const char *shown, *json;
} level_names[] = {
    [FINDING_OK] = {"ok", "ok"},
    [FINDING_WARNING] = {"warn", "warn"},
    [FINDING_FAILURE] = {"FAIL", "fail"},
};

static bool
verify(const struct source *source, const struct runner *runner, struct findings *findings)
{
	struct call call = call_on(runner);
	bool works = source->verify(&call, findings) == 0;

	call_free(&call);
	return works;
}

/* The main job is the first source's, unless the user has set up only others. */
static bool
check_sources(const struct runner *runner, struct findings *findings)
{
	const struct source *main_source = all_sources[0];
	const struct source *const *source;
	bool others_begun = false, others_work = true, works = false, main_job;

	for (source = all_sources + 1; *source != NULL; source++)
		others_begun |= source_is_begun(*source, runner->settings);
	if ((main_job = !others_begun || source_is_begun(main_source, runner->settings)))
		works = verify(main_source, runner, findings);
	for (source = all_sources + 1; *source != NULL; source++) {
		if (source_is_begun(*source, runner->settings))
			others_work &= verify(*source, runner, findings);
		else if ((*source)->always_listed)
			(void)verify(*source, runner, findings);
	}
	return main_job ? works : others_work;
}

/* The home folder's name is often a person's, and the report is meant to be passed on. */
static void
add_without_home(struct buf *out, struct span message)
{
	struct span home = span_of(getenv("HOME"));
	size_t at;

	span_chop(&home, "/");
	while (home.len > 0 && (at = span_find(message, home)) != SPAN_NOT_FOUND) {
		bool whole =
		    (at == 0 || is_space(message.data[at - 1]) || message.data[at - 1] == '(') &&
		    span_starts(span_from(message, at + home.len), "/");

		buf_add_span(out, span_head(message, at));
		buf_add_span(out, whole ? SPAN("~") : home);
		message = span_from(message, at + home.len);
	}
	buf_add_span(out, message);
}

static void
add_lines(struct buf *out, const struct findings *findings, bool works)
{
	buf_add_text(out, "getbased-mcp " GETBASED_VERSION "\n");
	for (const struct finding *f = findings->items; f < findings->items + findings->count;
	     f++) {
		buf_printf(out, "%-4s  %-9s  ", level_names[f->level].shown, f->check);
		add_without_home(out, buf_span(&f->message));
		buf_add_char(out, '\n');
	}
	buf_add_text(out,
	    works ? "Your data can be fetched and decrypted.\n"
	          : "Your data cannot be read yet. Start with the first FAIL above.\n");
}

static void
add_json(struct buf *out, const struct findings *findings, bool works)
{
	struct buf message = {0};

	json_begin_object(out, NULL);
	json_put_bool(out, "ok", works);
	json_put_string(out, "version", GETBASED_VERSION);
	json_begin_array(out, "checks");
	for (const struct finding *f = findings->items; f < findings->items + findings->count;
	     f++) {
		buf_truncate(&message, 0);
		add_without_home(&message, buf_span(&f->message));
		json_begin_object(out, NULL);
		json_put_string(out, "name", f->check);
		json_put_string(out, "status", level_names[f->level].json);
		json_put_span(out, "message", buf_span(&message));
		json_end_object(out);
	}
	buf_add_text(out, "]}\n");
	out->failed |= message.failed;
	buf_free(&message);
}

static int
doctor(const struct invocation *invocation)
{
	struct findings findings = {0};
	struct runner runner;
	struct buf out = {0};
	struct error err;
	bool works;

	if (runner_open(&runner, &err) != 0)
		return print_failure(&err);
	works =
	    checkup_settings(&findings, runner.settings) == 0 && check_sources(&runner, &findings);
	checkup_system(&findings, runner.settings);
	checkup_clients(&findings);
	if (option_value(invocation, "json") != NULL)
		add_json(&out, &findings, works);
	else
		add_lines(&out, &findings, works);
	out.failed |= findings.failed;
	findings_free(&findings);
	runner_close(&runner);
	return print_result(&out) == EXIT_DONE && works ? EXIT_DONE : EXIT_FAILED;
}

const struct command doctor_command = {
    .name = "doctor",
    .summary = "Check the set-up, and say how to fix what is wrong",
    .details = "The report holds no secret and no health data, so it can go into a bug report.\n"
               "The exit code is 0 if your data can be fetched and decrypted.",
    .options = {{"json", NULL, "Print the checks as JSON"}},
    .run = doctor,
};
