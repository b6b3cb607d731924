/* Runs all checks, and makes the report fit to pass on. */
#include "checks.h"

#include "getbased/base/os/path.h"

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
	for (size_t i = 0; i < findings->count; i++) {
		replace_home(&findings->items[i].message, buf_span(&home));
		replace_home(&findings->items[i].message, buf_span(&native));
	}
}

void
doctor_run(struct doctor_report *report, const struct source *const *sources)
{
	struct findings *findings = &report->findings;
	struct strings replies = {0};
	struct runner runner = runner_open();
	struct call blank = call_on(&runner);

	blank.replies = &replies;
	report->works = doctor_check_sources(findings, sources, &blank);
	for (size_t i = 0; report->works && i < findings->count; i++)
		report->unreadable_profiles += findings->items[i].level == FINDING_FAILURE &&
		    span_is(span_of(findings->items[i].check), CHECK_PROFILE);
	doctor_check_system(findings, runner.settings);
	/* A client's entry may trust other certificates, so its requests are really sent. */
	blank.replies = NULL;
	doctor_check_clients(findings, sources, &blank);
	hide_home(findings);
	runner_close(&runner);
}
