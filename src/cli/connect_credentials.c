/* Where connect gets the settings that it stores in the env file. */
#include "connect.h"

#include <string.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/prompt.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/environment.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"
#include "getbased/cli/sources.h"
#include "getbased/connect/env_edit.h"
#include "getbased/protocol/setup.h"
#include "getbased/sources/getbased/wire/relay_client.h"

bool
is_credential(const struct source_setting *setting)
{
	return setting->required || setting->secret || setting->question != NULL ||
	    strcmp(setting->name, SETTING_GATEWAY) == 0;
}

static bool
can_be_connected(const struct source *source)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (row->required)
			return true;
	return false;
}

int
connection_name_source(struct connection *c)
{
	const char *name = option_value(c->invocation, "source"), *separator = " ";

	error_format(&c->error, ERR_ARGUMENT, "--source takes one of:");
	for (const struct source *const *source = all_sources; *source != NULL; source++) {
		if (!can_be_connected(*source))
			continue;
		if (name == NULL || span_equal_nocase(span_of(name), span_of((*source)->name))) {
			c->source = *source;
			return EXIT_DONE;
		}
		error_append(&c->error, "%s%s", separator, (*source)->name);
		separator = ", ";
	}
	return usage_error(c->invocation, "%s.", c->error.message);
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
	if (value.len > 0) {
		const char *old = assignments_get(&c->stored, name);

		c->replaces_secret |=
		    is_secret_setting(name) && old != NULL && strcmp(old, value.data) != 0;
		assignments_set(&c->to_store, name, value.data);
		assignments_set(&c->stored, name, value.data);
	}
	c->to_store.failed |= value.failed;
	buf_free(&value);
	return 0;
}

static int
read_stdin(struct buf *text, struct error *err)
{
	struct buf raw = {0};
	int r = fd_read_all(STDIN_FILENO, "The input", SETUP_MAX_BYTES, &raw, err);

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

static int
store_setup(struct connection *c, const struct setup *setup)
{
	struct buf gateway = {0};
	struct context_key key;
	int r = -1;

	if (context_key_parse(&key, setup->key.data, &c->error) == 0 &&
	    relay_add_base(&gateway, setup->gateway.len > 0 ? setup->gateway.data : DEFAULT_GATEWAY,
	        "The setup code's gateway", &c->error) == 0 &&
	    store(c, SETTING_TOKEN, buf_span(&setup->token)) == 0 &&
	    store(c, SETTING_CONTEXT_KEY, buf_span(&setup->key)) == 0)
		r = store(c, SETTING_GATEWAY, buf_span(&gateway));
	mem_wipe(&key, sizeof(key));
	buf_free(&gateway);
	return r;
}

int
credentials_from_setup(struct connection *c, char *option, struct buf *client)
{
	struct setup setup = {0};
	struct buf text = {0};
	int r;

	if (option == NULL || strcmp(option, "-") == 0) {
		r = read_setup_code(&text, &c->error);
	} else {
		buf_add_text(&text, option);
		mem_wipe(option, strlen(option)); /* so that ps stops showing it */
		r = buf_check(&text, &c->error);
	}
	if (r == 0 && (r = setup_parse(&setup, buf_span(&text), &c->error)) == 0)
		r = store_setup(c, &setup);
	if (client != NULL)
		buf_add_buf(client, &setup.client);
	setup_free(&setup);
	buf_free(&text);
	return r;
}

static int
ask_each(struct connection *c)
{
	int r = prompt_begin(&c->error);

	if (r != 0)
		return -1;
	print_format(STDERR_FILENO,
	    "What you type will not be shown. Enter alone leaves a setting as it is.\n");
	for (const struct source_setting *row = c->source->settings; r == 0 && row->name != NULL;
	     row++) {
		struct buf answer = {0};

		if (!is_credential(row))
			continue;
		print_format(STDERR_FILENO, "%s%s%s%s", row->name,
		    row->question != NULL ? ", " : "", row->question != NULL ? row->question : "",
		    row->required ? "" : " (optional)");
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
		if (is_credential(row) && span_next_line(&text, &line) &&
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

int
credentials_from_user(struct connection *c)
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
	if (assignments_get(&c->stored, name) != NULL || assignments_get(&old->env, name) != NULL)
		return 0;
	return store(c, name, span_of(environment_get(name)));
}

static int
fail_missing(struct connection *c)
{
	if (option_value(c->invocation, "source") != NULL)
		return fail(&c->error, ERR_NOT_CONFIGURED,
		    "%s is missing. Give each setting as a line of NAME=value on stdin, or run "
		    "this in a terminal to be asked.",
		    first_missing(c, c->source, &c->stored));
	return fail(&c->error, ERR_NOT_CONFIGURED,
	    "No token and key are stored yet. Copy the setup command from Settings → Agent Access "
	    "in the getbased app, and give it after --setup, or on stdin with --setup -.");
}

static int
gather(struct connection *c, const struct entry *old)
{
	struct assignments literal = {0}, shell = {0};
	int r;

	for (size_t i = 0; i < old->env.count; i++)
		if (!entry_value_is_reference(old->env.items[i].value))
			assignments_set(&literal, old->env.items[i].name, old->env.items[i].value);
	r = literal.failed ? fail_memory(&c->error) : 0;
	for (const struct source *const *source = all_sources; r == 0 && *source != NULL; source++)
		r = adopt(c, *source, &literal);
	for (const struct source_setting *row = c->source->settings; row->name != NULL; row++)
		assignments_set(&shell, row->name, environment_get(row->name));
	if (r == 0)
		r = shell.failed ? fail_memory(&c->error) : adopt(c, c->source, &shell);
	assignments_free(&literal);
	assignments_free(&shell);
	return r;
}

/* With no source named, any that is stored will do: a user may have no getbased account. */
static int
settle_source(struct connection *c)
{
	if (is_stored(c, c->source))
		return 0;
	if (option_value(c->invocation, "source") != NULL)
		return fail_missing(c);
	for (const struct source *const *source = all_sources; *source != NULL; source++) {
		if (can_be_connected(*source) && is_stored(c, *source)) {
			c->source = *source;
			return 0;
		}
	}
	return prompt_possible() ? credentials_from_setup(c, NULL, NULL) : fail_missing(c);
}

int
credentials_complete(struct connection *c)
{
	static const char *const certificates[] = {
	    "SSL_CERT_FILE", "SSL_CERT_DIR", "CURL_CA_BUNDLE"};
	const struct entry *old = connection_old_entry(c);
	int r;

	if ((r = gather(c, old)) != 0 || (r = settle_source(c)) != 0)
		return r;
	for (const struct source_setting *row = c->source->settings; r == 0 && row->name != NULL;
	     row++)
		if (is_credential(row) && !row->secret)
			r = keep_from_shell(c, old, row->name);
	for (size_t i = 0; r == 0 && i < COUNT_OF(certificates); i++)
		if (span_starts(span_of(environment_get(certificates[i])), "/"))
			r = keep_from_shell(c, old, certificates[i]);
	return r == 0 && (c->stored.failed || c->to_store.failed) ? fail_memory(&c->error) : r;
}
