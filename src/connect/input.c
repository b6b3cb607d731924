/* Reads credentials from the terminal or from stdin, and asks the user yes or no. */
#include "plan.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/prompt.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"
#include "getbased/connect/catalog.h"

static int
read_stdin(struct buf *text, struct error *err)
{
	struct buf raw = {0};

	if (fd_read_all(FD_IN, "The input", SETUP_MAX_BYTES, &raw, err) != 0)
		return -1;
	return encoding_decode(text, buf_span(&raw), "The input", err);
}

static int
read_setup_code(struct buf *text, struct error *err)
{
	int r;

	if (!prompt_possible())
		return read_stdin(text, err);
	if (prompt_begin(err) != 0)
		return -1;
	r = prompt_ask(text,
	    "In the getbased app, open Settings → Agent Access and copy the setup command.\n"
	    "Paste it here and press Enter (it will not be shown): ",
	    setup_is_unfinished, err);
	prompt_end();
	return r;
}

int
connect_read_setup(struct setup *setup, char *code, struct error *err)
{
	bool given = code != NULL && strcmp(code, "-") != 0;
	struct buf text = {0};

	if (given) {
		buf_add_text(&text, code);
		mem_wipe(code, strlen(code)); /* so that ps stops showing it */
	}
	if (path_check_home(err) != 0 || (!given && read_setup_code(&text, err) != 0))
		return -1;
	return setup_parse(setup, buf_span(&text), err);
}

static bool
is_asked_for(const struct source_setting *setting)
{
	return is_credential(setting) && !setting->managed;
}

static int
ask_each(struct job *job, const struct source *source)
{
	int r = 0;

	if (prompt_begin(job->err) != 0)
		return -1;
	print_format(
	    FD_ERR, "What you type will not be shown. Enter alone leaves a setting as it is.\n");
	for (const struct source_setting *row = source->settings; r == 0 && row->name != NULL;
	     row++) {
		struct buf answer = {0};

		if (!is_asked_for(row))
			continue;
		print_format(FD_ERR, "%s%s%s%s", row->name, row->question != NULL ? ", " : "",
		    row->question != NULL ? row->question : "", row->required ? "" : " (optional)");
		r = prompt_ask(&answer, ": ", NULL, job->err);
		variables_set(&job->typed, row->name, buf_text(&answer));
	}
	prompt_end();
	return r;
}

static int
take_in_order(struct job *job, const struct source *source, struct span text)
{
	struct span line;

	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (is_asked_for(row) && span_next_line(&text, &line))
			variables_set(&job->typed, row->name, string_copy(line));
	if (span_trim(text).len == 0)
		return 0;
	return fail(job->err, ERR_ARGUMENT,
	    "The input has more lines than %s has settings. Write each as NAME=value.",
	    source->name);
}

int
input_read_settings(struct job *job, const struct source *source)
{
	struct strings named = {0};
	struct buf text = {0};

	job->has_asked = true;
	if (prompt_possible())
		return ask_each(job, source);
	if (read_stdin(&text, job->err) != 0)
		return -1;
	envfile_list(&named, buf_span(&text));
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (variables_find(&named, span_of(row->name)) != NULL)
			variables_set(&job->typed, row->name, variables_get(&named, row->name));
	/* A bare value may hold an = too, so lines count as named only if one names a setting. */
	return job->typed.count > 0 ? 0 : take_in_order(job, source, buf_span(&text));
}

int
input_ask_credentials(struct job *job, const struct source *source)
{
	struct setup *setup;

	if (source->change_profiles == NULL)
		return input_read_settings(job, source);
	job->has_asked = true;
	job->setup = setup = mem_calloc(1, sizeof(*setup));
	return connect_read_setup(setup, NULL, job->err);
}

bool
input_confirm(const char *question)
{
	struct buf answer = {0};
	struct error ignored;
	struct span word;

	print_format(FD_ERR, "%s", question);
	if (prompt_ask(&answer, " [y/N] ", NULL, &ignored) != 0)
		return false;
	word = utf8_trim(buf_span(&answer));
	return span_equal_nocase(word, SPAN("y")) || span_equal_nocase(word, SPAN("yes"));
}
