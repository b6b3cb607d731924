/* Where connect gets the settings that it stores in the env file. */
#include "steps.h"

#include <string.h>

#include "connect/formats/env_edit.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/prompt.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/environment.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"
#include "getbased/connect/catalog.h"

const char *const trust_settings[] = {
    "SSL_CERT_FILE", "SSL_CERT_DIR", "CURL_CA_BUNDLE", SETTING_EXTRA_CA_FILE, NULL};

bool
source_can_connect(const struct source *source)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (row->required)
			return true;
	return false;
}

static bool
is_asked_for(const struct source_setting *setting)
{
	return is_credential(setting) && !setting->managed;
}

/* An empty value leaves the setting as it is. */
static int
store(struct connection *c, const char *name, struct span text)
{
	struct buf value = {0};

	text = utf8_trim(text);
	for (size_t i = 0; i < text.len; i++)
		if ((unsigned char)text.data[i] < ' ')
			return fail(&c->error, ERR_ARGUMENT,
			    "%s has a control character inside. Copy it again.", name);
	buf_add_span(&value, text);
	if (value.len > 0)
		changes_store(c, name, value.data);
	c->to_store.failed |= value.failed;
	buf_free(&value);
	return 0;
}

static int
read_stdin(struct buf *text, struct error *err)
{
	struct buf raw = {0};
	int r = fd_read_all(FD_IN, "The input", SETUP_MAX_BYTES, &raw, err);

	if (r == 0)
		r = encoding_decode(text, buf_span(&raw), "The input", err);
	buf_free(&raw);
	return r;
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
connection_read_setup(struct connection *c, char *code)
{
	struct buf text = {0};
	int r = path_check_home(&c->error);

	if (code != NULL && strcmp(code, "-") != 0) {
		buf_add_text(&text, code);
		mem_wipe(code, strlen(code)); /* so that ps stops showing it */
	} else if (r == 0) {
		r = read_setup_code(&text, &c->error);
	}
	if (r == 0 && (r = buf_check(&text, &c->error)) == 0)
		r = setup_parse(&c->setup, buf_span(&text), &c->error);
	buf_free(&text);
	return r;
}

static int
ask_each(struct connection *c)
{
	int r = prompt_begin(&c->error);

	if (r != 0)
		return -1;
	print_format(
	    FD_ERR, "What you type will not be shown. Enter alone leaves a setting as it is.\n");
	for (const struct source_setting *row = c->source->settings; r == 0 && row->name != NULL;
	     row++) {
		struct buf answer = {0};

		if (!is_asked_for(row))
			continue;
		print_format(FD_ERR, "%s%s%s%s", row->name, row->question != NULL ? ", " : "",
		    row->question != NULL ? row->question : "", row->required ? "" : " (optional)");
		if ((r = prompt_ask(&answer, ": ", NULL, &c->error)) == 0)
			r = store(c, row->name, buf_span(&answer));
		buf_free(&answer);
	}
	prompt_end();
	return r;
}

static int
take_in_order(struct connection *c, struct span text)
{
	struct span line;

	for (const struct source_setting *row = c->source->settings; row->name != NULL; row++)
		if (is_asked_for(row) && span_next_line(&text, &line) &&
		    store(c, row->name, line) != 0)
			return -1;
	if (span_trim(text).len == 0)
		return 0;
	return fail(&c->error, ERR_ARGUMENT,
	    "The input has more lines than %s has settings. Write each as NAME=value.",
	    c->source->name);
}

/* A bare value may hold an = too, so lines count as named only if one names a real setting. */
static int
take_lines(struct connection *c, struct span text)
{
	struct assignments named = {0};
	bool any = false;
	int r = 0;

	env_list(&named, text);
	for (const struct source_setting *row = c->source->settings; r == 0 && row->name != NULL;
	     row++) {
		any |= assignments_find(&named, span_of(row->name)) != NULL;
		r = store(c, row->name, span_of(assignments_get(&named, row->name)));
	}
	c->to_store.failed |= named.failed;
	assignments_free(&named);
	return any ? r : take_in_order(c, text);
}

static int
take_from_user(struct connection *c)
{
	struct buf text = {0};
	int r;

	if (prompt_possible())
		return ask_each(c);
	if ((r = read_stdin(&text, &c->error)) == 0)
		r = take_lines(c, buf_span(&text));
	buf_free(&text);
	return r;
}

/* The first setting that the source needs and that neither the env file nor the list has. */
static const char *
first_missing(
    const struct connection *c, const struct source *source, const struct assignments *list)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (row->required && assignments_get(&c->stored, row->name) == NULL &&
		    assignments_get(list, row->name) == NULL)
			return row->name;
	return NULL;
}

static bool
is_stored(const struct connection *c, const struct source *source)
{
	return first_missing(c, source, &c->stored) == NULL;
}

/* Stores a source's credentials from elsewhere, if the env file lacks some and they complete it. */
static int
adopt(struct connection *c, const struct source *source, const struct assignments *elsewhere)
{
	if (is_stored(c, source) || first_missing(c, source, elsewhere) != NULL)
		return 0;
	if (source != c->source)
		buf_printf(&c->stored_notes,
		    "The credentials of %s move here, so every connected client can use it\n",
		    source->name);
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (is_credential(row) && assignments_get(&c->to_store, row->name) == NULL &&
		    store(c, row->name, span_of(assignments_get(elsewhere, row->name))) != 0)
			return -1;
	return 0;
}

/* Clients pass few variables on, so one that only the shell has is stored. */
static int
keep_from_shell(struct connection *c, const struct entry *old, const char *name)
{
	if (assignments_get(&c->stored, name) != NULL || assignments_get(&old->env, name) != NULL ||
	    setting_is_reference(environment_get(name)))
		return 0;
	return store(c, name, span_of(environment_get(name)));
}

static int
keep_trust(struct connection *c, const struct entry *old, const char *name)
{
	const char *own = environment_get(name), *stored = assignments_get(&c->stored, name);

	if (span_of(own).len == 0 || span_is(span_of(stored), own))
		return 0;
	if (stored != NULL)
		warn(c,
		    "This shell sets another %s than the env file, whose value is the one that "
		    "counts for clients. Change it there if it is out of date.",
		    name);
	else if (!path_is_absolute(span_of(own)) && !span_starts(span_of(own), "~/"))
		warn(c,
		    "This shell's %s is not a full path, so a client could not use it. Give the "
		    "full one, and connect again.",
		    name);
	else
		return keep_from_shell(c, old, name);
	return 0;
}

static int
fail_missing(struct connection *c)
{
	if (c->source->set_up_by != NULL)
		return fail(&c->error, ERR_NOT_CONFIGURED, "%s is not set up yet. Run `%s` first.",
		    c->source->name, c->source->set_up_by);
	if (c->source_named)
		return fail(&c->error, ERR_NOT_CONFIGURED,
		    "%s is missing. Give each setting as a line of NAME=value on stdin, or run "
		    "this in a terminal to be asked.",
		    first_missing(c, c->source, &c->stored));
	return fail(&c->error, ERR_NOT_CONFIGURED,
	    "No token and key are stored yet. Copy the setup command from Settings → Agent Access "
	    "in the getbased app, and give it after --setup, or on stdin with --setup -.");
}

/* Only a client or a password manager could fill in a reference, so none is stored. */
static void
set_if_literal(struct assignments *list, const char *name, const char *value)
{
	if (value != NULL && !value_is_reference(value) && !setting_is_reference(value))
		assignments_set(list, name, value);
}

static int
gather(struct connection *c, const struct entry *old)
{
	struct assignments literal = {0}, shell = {0};
	int r;

	for (size_t i = 0; i < old->env.count; i++)
		set_if_literal(&literal, old->env.items[i].name, old->env.items[i].value);
	r = literal.failed ? fail_memory(&c->error) : 0;
	for (const struct source *const *source = c->sources; r == 0 && *source != NULL; source++)
		r = adopt(c, *source, &literal);
	for (const struct source_setting *row = c->source->settings; row->name != NULL; row++)
		set_if_literal(&shell, row->name, environment_get(row->name));
	if (r == 0)
		r = shell.failed ? fail_memory(&c->error) : adopt(c, c->source, &shell);
	assignments_free(&literal);
	assignments_free(&shell);
	return r;
}

static int
ask(struct connection *c)
{
	if (c->source->change_profiles == NULL)
		return ask_each(c);
	return connection_read_setup(c, NULL) == 0 ? trial_change_credentials(c, NULL) : -1;
}

/* With no source named, any that is stored will do: a user may have no getbased account. */
static int
settle_source(struct connection *c)
{
	if (is_stored(c, c->source))
		return 0;
	if (c->source_named)
		return fail_missing(c);
	for (const struct source *const *source = c->sources; *source != NULL; source++) {
		if (source_can_connect(*source) && is_stored(c, *source)) {
			c->source = *source;
			return 0;
		}
	}
	return prompt_possible() ? ask(c) : fail_missing(c);
}

int
credentials_complete(struct connection *c)
{
	const struct entry *old = &client_files_main(&c->files)->entry;
	int r = c->source_named && c->source->set_up_by == NULL ? take_from_user(c) : 0;

	for (const char *const *name = trust_settings; r == 0 && *name != NULL; name++)
		r = keep_trust(c, old, *name);
	if (r != 0 || (c->setup.token.len > 0 && trial_change_credentials(c, NULL) != 0) ||
	    gather(c, old) != 0 || settle_source(c) != 0)
		return -1;
	for (const struct source_setting *row = c->source->settings; r == 0 && row->name != NULL;
	     row++)
		if (is_asked_for(row) && !row->secret && c->setup.token.len == 0)
			r = keep_from_shell(c, old, row->name);
	return r == 0 && (c->stored.failed || c->to_store.failed) ? fail_memory(&c->error) : r;
}

int
credentials_replace(struct connection *c)
{
	bool refused = c->error.kind == ERR_UNAUTHORIZED || c->error.kind == ERR_WRONG_KEY ||
	    c->error.kind == ERR_DECRYPTION;

	if (!refused || c->source_named || c->source->set_up_by != NULL || c->setup.token.len > 0 ||
	    !prompt_possible())
		return -1;
	print_warning("%s", c->error.message);
	findings_free(&c->report);
	return ask(c);
}
