/* Loads the env file, and looks a setting up in the environment and in that file. */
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
#include "guarded.h"

#define PIPE_WAIT_MS 10000
#define PIPE_GLANCE_MS 300

struct settings {
	struct strings *overrides;
	const struct strings *file; /* own_file or the pipe's, with one item for each line */
	struct strings *own_file;
	uint8_t file_hash[crypto_generichash_BYTES]; /* to skip parsing while nothing changes */
	bool file_applies;                           /* if not, only its restrictions hold */
	bool file_exposed;
};

/* A password manager may ask the user each time its pipe is opened, so that is read only once. */
static struct {
	pthread_mutex_t lock;
	struct strings *variables;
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
	guarded_free(settings->overrides);
	guarded_free(settings->own_file);
	mem_free(settings);
}

/* The list may be NULL. An empty value is returned as it is. */
static const char *
look_up(const struct strings *variables, const char *name)
{
	return variables != NULL ? variable_value(variables_find(variables, span_of(name))) : NULL;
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
	const char *value = look_up(settings->overrides, name);

	if (value == NULL)
		value = environment_get(name);
	return is_unset_field(value) ? NULL : value;
}

static const char *
from_file(const struct settings *settings, const char *name)
{
	return settings->file_applies ? look_up(settings->file, name) : NULL;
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

/* Whether a line that is no setting looks like the rest of the value on the line before it. */
static bool
continues_value(const struct envfile_line *setting, const struct envfile_line *line)
{
	struct span rest = span_trim(line->text), value = span_trim(setting->value);
	bool indented = is_space(line->text.data[0]) && !is_space(setting->text.data[0]);
	bool denies = span_find(setting->name, SPAN("_DENY_")) != SPAN_NOT_FOUND;

	return span_ends(value, ",") || span_starts(rest, ",") ||
	    ((value.len == 0 || indented || denies) &&
	        span_is_word(rest, "_-.*, ", ENVFILE_MAX_BYTES));
}

static int
check_lines(struct span text, const char *path, struct error *err)
{
	struct envfile_line line, previous = {.kind = ENVFILE_BLANK};

	for (size_t number = 1; envfile_next(&text, &line); number++) {
		if (check_line(&line, number, path, err) != 0)
			return -1;
		if (line.kind == ENVFILE_MALFORMED && previous.kind == ENVFILE_SETTING &&
		    is_ours(previous.name) && continues_value(&previous, &line))
			return fail(err, ERR_SETTING,
			    "Line %zu of %s seems to continue the setting above it. Write each "
			    "setting on one line, or start this line with # to skip it.",
			    number, path);
		if (line.kind != ENVFILE_BLANK)
			previous = line;
	}
	return 0;
}

/* Replaces the variables, unless it fails. */
static int
parse_file(struct strings **variables, struct span raw, const char *path, struct error *err)
{
	struct mem_scope scratch = {0}; /* so that the unguarded copies are wiped at once */
	struct strings lines = {0};
	struct buf text = {0};
	int r;

	mem_enter(&scratch);
	if ((r = encoding_decode(&text, raw, path, err)) == 0 &&
	    (r = check_lines(buf_span(&text), path, err)) == 0) {
		envfile_list(&lines, buf_span(&text));
		guarded_free(*variables);
		*variables = guarded_copy(&lines);
	}
	mem_release(&scratch);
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
	bool forbidden = setting_is_on(from_environment(settings, SETTING_NO_ENV_FILE));

	settings->file_exposed = false;
	settings->file_applies = setting_is_on(from_environment(settings, SETTING_STACK_MANAGED)) ||
	    unless_empty(from_environment(settings, SETTING_TOKEN)) == NULL;
	if (!forbidden && load_file(settings, err) == 0)
		return 0;
	guarded_free(settings->own_file);
	settings->file = settings->own_file = NULL;
	return forbidden || err->kind == ERR_NOT_FOUND ? 0 : -1;
}

int
settings_load_text(struct settings *settings, struct span text, const char *path, struct error *err)
{
	int r = parse_file(&settings->own_file, text, path, err);

	memset(settings->file_hash, 0, sizeof(settings->file_hash));
	settings->file = r == 0 ? settings->own_file : NULL;
	settings->file_applies = true;
	return r;
}

void
settings_set_overrides(struct settings *settings, const struct strings *variables)
{
	struct mem_scope scratch = {0};
	struct strings trimmed = {0};

	mem_enter(&scratch);
	for (size_t i = 0; i < variables->count; i++) {
		struct span name = variable_name(variables->items[i]);
		struct span value = span_trim(span_of(variable_value(variables->items[i])));

		strings_printf(&trimmed, "%.*s=%.*s", SPAN_ARGS(name), SPAN_ARGS(value));
	}
	guarded_free(settings->overrides);
	settings->overrides = guarded_copy(&trimmed);
	mem_release(&scratch);
}

void
settings_override(struct settings *settings, const char *name, const char *value)
{
	struct mem_scope scratch = {0};
	struct strings variables = {0};

	mem_enter(&scratch);
	if (settings->overrides != NULL)
		strings_add_all(&variables, settings->overrides);
	variables_set(&variables, name, value);
	settings_set_overrides(settings, &variables);
	mem_release(&scratch);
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
	return setting_is_on(settings_get(settings, name));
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
	values[1] = unless_empty(look_up(settings->file, name));
}

static bool
mean_the_same(const char *a, const char *b)
{
	return span_is(span_of(a), b) || (setting_is_on(a) && setting_is_on(b));
}

int
settings_limit(const struct settings *settings, const char *name,
    const char *values[static SETTINGS_LAYERS], struct error *err)
{
	const char *earlier = NULL;

	settings_layers(settings, name, values);
	/* The last line wins for any other setting, but here that would lift the earlier limit. */
	for (size_t i = 0; settings->file != NULL && i < settings->file->count; i++) {
		const char *item = settings->file->items[i];

		if (!span_is(variable_name(item), name))
			continue;
		if (earlier != NULL && !mean_the_same(variable_value(item), earlier))
			return fail(err, ERR_SETTING,
			    "Line %zu of the env file sets %s a second time, with another value. "
			    "Nothing is shared until that is corrected. Keep one line, with all "
			    "that is to hold.",
			    i + 1, name);
		earlier = unless_empty(variable_value(item));
	}
	return 0;
}

int
settings_flag_in_any_layer(
    const struct settings *settings, const char *name, bool *on, struct error *err)
{
	const char *values[SETTINGS_LAYERS];

	*on = false;
	if (settings_limit(settings, name, values, err) != 0)
		return -1;
	for (size_t i = 0; i < SETTINGS_LAYERS; i++) {
		if (setting_is_on(values[i]))
			*on = true;
		else if (values[i] != NULL && !setting_is_off(values[i]))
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

	if (settings_limit(settings, name, values, err) != 0)
		return -1;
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
