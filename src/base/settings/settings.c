#include "getbased/base/settings/settings.h"

#include <pthread.h>
#include <sodium.h>
#include <stdatomic.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/file.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/settings/environment.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"
#include "variables.h"

#define SECRET_MAX_BYTES 4096
#define PIPE_WAIT_MS 10000
#define PIPE_GLANCE_MS 300

struct settings {
	struct buf override_list;
	struct variables *overrides;
	const struct variables *file; /* own_file, or the pipe's */
	struct variables *own_file;
	uint8_t file_hash[crypto_generichash_BYTES]; /* to skip parsing while nothing changes */
	bool file_applies;                           /* if not, only its restrictions hold */
	bool file_exposed;
};

/* A password manager may ask the user each time its pipe is opened, so that is read only once. */
static struct {
	pthread_mutex_t lock;
	struct variables *variables;
	int64_t impatient_until_ms; /* one long wait follows another only after a pause */
} piped = {.lock = PTHREAD_MUTEX_INITIALIZER};

static bool (*is_claimed)(struct span name);

void
settings_claim(bool (*is_ours)(struct span name))
{
	is_claimed = is_ours;
}

struct settings *
settings_new(void)
{
	return mem_lasting(mem_calloc(1, sizeof(struct settings)));
}

void
settings_free(struct settings *settings)
{
	if (settings == NULL)
		return;
	buf_free(&settings->override_list);
	variables_free(settings->overrides);
	variables_free(settings->own_file);
	mem_free(settings);
}

static const char *
unless_empty(const char *value)
{
	return value != NULL && value[0] != '\0' ? value : NULL;
}

/* A desktop bundle's field that the user left empty can arrive so. */
static bool
is_unset_field(const char *value)
{
	return span_starts(span_of(value), "${user_config.") && span_ends(span_of(value), "}");
}

static const char *
from_environment(const struct settings *settings, const char *name)
{
	const char *value = variables_get(settings->overrides, name);

	if (value == NULL)
		value = environment_get(name);
	return is_unset_field(value) ? NULL : value;
}

static const char *
from_file(const struct settings *settings, const char *name)
{
	return settings->file_applies ? variables_get(settings->file, name) : NULL;
}

static bool
is_one_of(const char *value, const char *words)
{
	struct span rest = span_of(words), word;

	while (span_next(&rest, ' ', &word))
		if (span_equal_nocase(word, span_of(value)))
			return true;
	return false;
}

static bool
is_yes(const char *value)
{
	return is_one_of(value, "1 true yes on");
}

static bool
is_ours(struct span name)
{
	return span_starts_nocase(name, SPAN("GETBASED_")) ||
	    (is_claimed != NULL && is_claimed(name));
}

static bool
has_small_letter(struct span name)
{
	for (size_t i = 0; i < name.len; i++)
		if (name.data[i] >= 'a' && name.data[i] <= 'z')
			return true;
	return false;
}

/*
 * Other programs share the file, so their odd lines are their business. One of ours that is
 * skipped could be a restriction.
 */
static int
check_line(const struct envfile_line *line, size_t number, const char *path, struct error *err)
{
	if (line->kind == ENVFILE_MALFORMED &&
	    (is_ours(line->name) || span_find(line->text, SPAN("GETBASED_")) != SPAN_NOT_FOUND))
		return fail(err, ERR_SETTING,
		    "Line %zu of %s is not a setting that can be read. Write it as NAME=value on "
		    "one line, close any quote that it opens, or start it with # to skip it.",
		    number, path);
	if (has_small_letter(line->name) && is_ours(line->name))
		return fail(err, ERR_SETTING,
		    "Line %zu of %s has a setting's name in small letters. "
		    "Write the name in capitals.",
		    number, path);
	return 0;
}

static int
list_file(struct buf *list, struct span text, const char *path, struct error *err)
{
	struct envfile_line line;
	struct buf value = {0};
	int r = 0;

	for (size_t number = 1; r == 0 && envfile_next(&text, &line); number++) {
		if ((r = check_line(&line, number, path, err)) != 0 || line.kind != ENVFILE_SETTING)
			continue;
		buf_truncate(&value, 0);
		envfile_add_value(&value, &line);
		variables_list_add(list, line.name, buf_span(&value));
		r = buf_check(&value, err);
	}
	buf_free(&value);
	return r;
}

/* Replaces the variables, unless it fails. */
static int
parse_file(struct variables **variables, struct span raw, const char *path, struct error *err)
{
	struct buf text = {0}, list = {0};
	int r = -1;

	if (encoding_decode(&text, raw, path, err) == 0 &&
	    list_file(&list, buf_span(&text), path, err) == 0) {
		variables_free(*variables);
		r = (*variables = variables_new(&list)) != NULL ? 0 : fail_memory(err);
	}
	buf_free(&text);
	buf_free(&list);
	return r;
}

static int
load_pipe(struct settings *settings, const char *path, struct buf *raw, struct error *err)
{
	int r = 0;

	pthread_mutex_lock(&piped.lock);
	if (piped.variables == NULL) {
		bool patient = clock_monotonic_ms() >= piped.impatient_until_ms;

		r = file_read_or_wait(path, ENVFILE_MAX_BYTES,
		    patient ? PIPE_WAIT_MS : PIPE_GLANCE_MS, raw, NULL, err);
		if (r == 0 && raw->len == 0)
			r = fail(err, ERR_FILE,
			    "%s is a pipe, and its writer gave nothing. Unlock the password "
			    "manager behind it, allow the request, and try again.",
			    path);
		else if (r == 0)
			r = parse_file(&piped.variables, buf_span(raw), path, err);
		else if (patient)
			piped.impatient_until_ms = clock_monotonic_ms() + PIPE_WAIT_MS / 2;
	}
	settings->file = piped.variables;
	pthread_mutex_unlock(&piped.lock);
	return r;
}

static int
load_regular(struct settings *settings, const char *path, struct buf *raw, struct error *err)
{
	uint8_t hash[sizeof(settings->file_hash)];
	struct file_info info;

	if (file_read(path, ENVFILE_MAX_BYTES, raw, &info, err) != 0)
		return -1;
	settings->file_exposed = info.exposed;
	if (crypto_generichash(
	        hash, sizeof(hash), (const uint8_t *)buf_text(raw), raw->len, NULL, 0) != 0)
		return fail(err, ERR_INTERNAL, "The libsodium library failed. Reinstall it.");
	if ((settings->own_file == NULL || memcmp(hash, settings->file_hash, sizeof(hash)) != 0) &&
	    parse_file(&settings->own_file, buf_span(raw), path, err) != 0)
		return -1;
	memcpy(settings->file_hash, hash, sizeof(hash));
	settings->file = settings->own_file;
	return 0;
}

static int
load_file(struct settings *settings, struct error *err)
{
	struct buf path = {0}, raw = {0};
	int r = settings_file_path(&path, err);

	if (r == 0)
		r = file_kind(path.data) == FILE_IS_PIPE
		    ? load_pipe(settings, path.data, &raw, err)
		    : load_regular(settings, path.data, &raw, err);
	buf_free(&path);
	buf_free(&raw);
	return r;
}

int
settings_refresh(struct settings *settings, struct error *err)
{
	bool forbidden = is_yes(from_environment(settings, SETTING_NO_ENV_FILE));

	settings->file_exposed = false;
	settings->file_applies = is_yes(from_environment(settings, SETTING_STACK_MANAGED)) ||
	    unless_empty(from_environment(settings, SETTING_TOKEN)) == NULL;
	if (!forbidden && load_file(settings, err) == 0)
		return 0;
	variables_free(settings->own_file);
	settings->file = settings->own_file = NULL;
	return forbidden || err->kind == ERR_NOT_FOUND ? 0 : -1;
}

int
settings_override(struct settings *settings, const char *name, const char *value, struct error *err)
{
	struct variables *overrides;

	variables_list_add(&settings->override_list, span_of(name), span_trim(span_of(value)));
	mem_lasting(settings->override_list.data);
	if ((overrides = variables_new(&settings->override_list)) == NULL)
		return fail_memory(err);
	variables_free(settings->overrides);
	settings->overrides = overrides;
	return 0;
}

const char *
settings_get(const struct settings *settings, const char *name)
{
	const char *value = unless_empty(from_environment(settings, name));

	return value != NULL ? value : unless_empty(from_file(settings, name));
}

const char *
settings_get_verbatim(const struct settings *settings, const char *name)
{
	const char *value = from_environment(settings, name);

	return value != NULL ? value : from_file(settings, name);
}

enum setting_origin
settings_origin(const struct settings *settings, const char *name)
{
	if (unless_empty(from_environment(settings, name)) != NULL)
		return SETTING_FROM_ENVIRONMENT;
	return unless_empty(from_file(settings, name)) != NULL ? SETTING_FROM_FILE : SETTING_UNSET;
}

bool
setting_is_reference(const char *value)
{
	/* Clients' and shells' placeholders, then password managers' addresses. */
	static const struct {
		const char *start, *end;
	} forms[] = {{"${", "}"}, {"$(", ")"}, {"{{", "}}"}, {"{env:", "}"}, {"{file:", "}"},
	    {"<", ">"}, {"`", "`"}, {"$env:", ""}, {"env:", ""}, {"secretref:", ""},
	    {"secretref-env:", ""}, {"op://", ""}, {"pass://", ""}, {"bw://", ""}, {"bws://", ""},
	    {"keeper://", ""}, {"vault://", ""}, {"keychain://", ""}, {"ref+", ""}};
	struct span text = utf8_unquote(span_of(value));

	for (size_t i = 0; i < COUNT_OF(forms); i++)
		if (span_starts_nocase(text, span_of(forms[i].start)) &&
		    span_ends(text, forms[i].end))
			return true;
	/* $NAME and %NAME%, or ${NAME} as a part of the value. */
	if (span_skip(&text, "$") || (span_skip(&text, "%") && span_chop(&text, "%")))
		return span_is_word(text, "_", SECRET_MAX_BYTES) && !is_digit(text.data[0]);
	text = span_from(text, span_find(text, SPAN("${")));
	return span_find(text, SPAN("}")) != SPAN_NOT_FOUND;
}

int
setting_check_filled(const char *name, const char *value, struct error *err)
{
	if (!setting_is_reference(value))
		return 0;
	return fail(err, ERR_SETTING,
	    "%s holds a reference that nothing filled in, not the value itself, so nothing was "
	    "sent. Make sure that the client or password manager which should fill it in knows "
	    "that name, or take the setting out and store the value with `getbased-mcp connect`.",
	    name);
}

int
setting_check_secret(const char *name, const char *value, struct error *err)
{
	if (setting_check_filled(name, value, err) != 0)
		return -1;
	for (size_t i = 0; value != NULL && value[i] != '\0'; i++) {
		unsigned char c = (unsigned char)value[i];
		const char *problem = i >= SECRET_MAX_BYTES ? "is far too long"
		    : c < ' ' || c == 0x7f ? "has a line break or another control character inside"
		    : c == ' '             ? "has a space inside"
		    : c > 0x7f             ? "has a character that is not ASCII, such as “…”"
		                           : NULL;

		if (problem != NULL)
			return fail(err, ERR_SETTING,
			    "%s is malformed: it %s, so it was not used. Copy it again, "
			    "whole and on one line.",
			    name, problem);
	}
	return 0;
}

int
settings_secret(
    const struct settings *settings, const char *name, const char **value, struct error *err)
{
	*value = settings_get(settings, name);
	return setting_check_secret(name, *value, err);
}

bool
settings_flag(const struct settings *settings, const char *name)
{
	return is_yes(settings_get(settings, name));
}

static int
parse_number(const char *name, const char *text, long min, long max, long *value, struct error *err)
{
	long long number;

	if (!span_to_integer(span_of(text), &number) || number < min || number > max)
		return fail(err, ERR_SETTING,
		    "%s must be a whole number from %ld to %ld, in digits only. "
		    "Correct it or remove it.",
		    name, min, max);
	*value = (long)number;
	return 0;
}

int
settings_number(const struct settings *settings, const char *name, long min, long max, long *value,
    struct error *err)
{
	const char *text = settings_get(settings, name);

	return text != NULL ? parse_number(name, text, min, max, value, err) : 0;
}

void
settings_layers(
    const struct settings *settings, const char *name, const char *values[static SETTINGS_LAYERS])
{
	values[0] = unless_empty(from_environment(settings, name));
	values[1] = unless_empty(variables_get(settings->file, name));
}

int
settings_flag_in_any_layer(
    const struct settings *settings, const char *name, bool *on, struct error *err)
{
	const char *values[SETTINGS_LAYERS];

	*on = false;
	settings_layers(settings, name, values);
	for (size_t i = 0; i < SETTINGS_LAYERS; i++) {
		if (is_yes(values[i]))
			*on = true;
		else if (values[i] != NULL && !is_one_of(values[i], "0 false no off"))
			return fail(
			    err, ERR_SETTING, "%s must be 1 or 0. Correct it or remove it.", name);
	}
	return 0;
}

int
settings_min_of_layers(const struct settings *settings, const char *name, long min, long max,
    long *value, struct error *err)
{
	const char *values[SETTINGS_LAYERS];
	bool found = false;

	settings_layers(settings, name, values);
	for (size_t i = 0; i < SETTINGS_LAYERS; i++) {
		long number;

		if (values[i] == NULL)
			continue;
		if (parse_number(name, values[i], min, max, &number, err) != 0)
			return -1;
		if (!found || number < *value)
			*value = number;
		found = true;
	}
	return 0;
}

void
settings_explain(const struct settings *settings, const char *name, struct error *err)
{
	const char *values[SETTINGS_LAYERS];

	settings_layers(settings, name, values);
	if (settings_get(settings, name) == NULL && is_unset_field(environment_get(name)))
		error_append(err,
		    " The client gave %s as a reference that nothing filled in: that field of the "
		    "extension's settings is empty.",
		    name);
	if (values[1] == NULL || span_is(span_of(settings_get(settings, name)), values[1]))
		return;
	if (values[0] != NULL)
		error_append(err,
		    " The env file has another %s, but the one in the client's entry or the shell "
		    "wins: remove that one to use the file's.",
		    name);
	else
		error_append(err,
		    " The env file has %s, but is not loaded while the client's entry or the shell "
		    "sets GETBASED_TOKEN. Setting GETBASED_STACK_MANAGED=1 there loads it.",
		    name);
}

int
settings_file_path(struct buf *out, struct error *err)
{
	return path_xdg(out, "XDG_CONFIG_HOME", ".config", "getbased/env", err);
}

void
settings_warn_if_exposed(const struct settings *settings)
{
	static atomic_flag warned = ATOMIC_FLAG_INIT;
	struct buf path = {0};
	struct error err;

	if (settings->file_exposed && !atomic_flag_test_and_set(&warned) &&
	    settings_file_path(&path, &err) == 0)
		print_warning("Other users of this computer can read or change %s, which holds "
		              "secrets. %s",
		    path.data, file_privacy_advice);
	buf_free(&path);
}
