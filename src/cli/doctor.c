#include "commands.h"
#include "getbased/base/json/write.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/connect/checkup.h"
#include "shell.h"
#include "sources.h"

static const struct level_name {
	const char *shown, *json;
} level_names[] = {
    [FINDING_OK] = {"ok", "ok"},
    [FINDING_WARNING] = {"warn", "warn"},
    [FINDING_FAILURE] = {"FAIL", "fail"},
};

static void
replace_home(struct buf *message, struct span home)
{
	struct span rest = buf_span(message);
	struct buf out = {0};

	for (size_t at; home.len > 1 && (at = span_find(rest, home)) != SPAN_NOT_FOUND;) {
		bool whole = at == 0 || is_space(rest.data[at - 1]) || rest.data[at - 1] == '(';

		buf_add_span(&out, span_head(rest, whole ? at : at + home.len));
		if (whole)
			buf_printf(&out, "~%c", home.data[home.len - 1]);
		rest = span_from(rest, at + home.len);
	}
	buf_add_span(&out, rest);
	buf_free(message);
	*message = out;
}

/* The home folder's name is often a person's, and the report is meant to be passed on. */
static void
hide_home(struct findings *findings)
{
	struct buf home = {0}, native = {0};
	struct error ignored;

	(void)path_expand(&home, "~/", &ignored); /* an unknown one is in no message */
	buf_add_buf(&native, &home);
	path_make_native(&native);
	findings->failed |= native.failed;
	for (size_t i = 0; i < findings->count; i++) {
		replace_home(&findings->items[i].message, buf_span(&home));
		replace_home(&findings->items[i].message, buf_span(&native));
		findings->failed |= findings->items[i].message.failed;
	}
	buf_free(&home);
	buf_free(&native);
}

static void
add_lines(struct buf *out, const struct findings *findings, bool works)
{
	buf_add_text(out, "getbased-mcp " GETBASED_VERSION "\n");
	for (const struct finding *f = findings->items; f < findings->items + findings->count; f++)
		buf_printf(out, "%-4s  %-9s  %s\n", level_names[f->level].shown, f->check,
		    buf_text(&f->message));
	buf_add_text(out,
	    works ? "Your data can be fetched and decrypted.\n"
	          : "Your data cannot be read yet. Start with the first FAIL above.\n");
}

static void
add_json(struct buf *out, const struct findings *findings, bool works)
{
	json_begin_object(out, NULL);
	json_put_bool(out, "ok", works);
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
	struct findings findings = {0};
	struct runner runner;
	struct buf out = {0};
	struct error err;
	bool works;

	if (runner_open(&runner, &err) != 0)
		return print_failure(&err);
	works = checkup_sources(&findings, all_sources, &runner);
	checkup_system(&findings, runner.settings);
	checkup_clients(&findings, all_sources);
	hide_home(&findings);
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
