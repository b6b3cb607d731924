/*
 * The user's settings, in two layers: the environment, and beneath it the env file. Each thread
 * has its own struct settings. A value stays valid until the settings are loaded or overridden.
 */
#ifndef GETBASED_BASE_SETTINGS_SETTINGS_H
#define GETBASED_BASE_SETTINGS_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/strings.h"

#define SETTING_TOKEN "GETBASED_TOKEN"
#define SETTING_STACK_MANAGED "GETBASED_STACK_MANAGED"
#define SETTING_NO_ENV_FILE "GETBASED_NO_ENV_FILE"

#define SETTINGS_LAYERS 2

enum setting_origin {
	SETTING_UNSET,
	SETTING_FROM_ENVIRONMENT,
	SETTING_FROM_FILE,
};

struct settings;

/*
 * Declares which names are this program's, besides those with GETBASED_. A malformed line of the
 * env file that starts with one is an error, and is not skipped. Call it before any thread starts.
 */
void settings_claim(bool (*is_ours)(struct span name));

/* New settings know only the environment until they are refreshed. They are in no memory scope. */
struct settings *settings_new(void);
void settings_free(struct settings *settings);

/* Reads the env file again. After a failure, no value comes from the file. */
int settings_refresh(struct settings *settings, struct error *err);

/* Uses this text as the whole env file until the next refresh. The path is for messages. */
int settings_load_text(
    struct settings *settings, struct span text, const char *path, struct error *err);

/*
 * These make the settings act as if the environment held the values. The first adds one, and the
 * second replaces all earlier overrides. Refresh the settings afterwards.
 */
void settings_override(struct settings *settings, const char *name, const char *value);
void settings_set_overrides(struct settings *settings, const struct strings *variables);

/* Returns the trimmed value, or NULL if it is unset or empty. */
const char *settings_get(const struct settings *settings, const char *name);

/* As settings_get, but an empty value counts and is returned. */
const char *settings_get_verbatim(const struct settings *settings, const char *name);

enum setting_origin settings_origin(const struct settings *settings, const char *name);

/* As settings_get, but fails as setting_check_secret does. */
int settings_secret(
    const struct settings *settings, const char *name, const char **value, struct error *err);

/* Whether a switch that grants something is on. */
bool settings_flag(const struct settings *settings, const char *name);

/* Leaves *value alone if the setting is unset. */
int settings_number(const struct settings *settings, const char *name, long min, long max,
    long *value, struct error *err);

/* Returns the value in the environment and the value in the env file. Each may be NULL. */
void settings_layers(
    const struct settings *settings, const char *name, const char *values[static SETTINGS_LAYERS]);

/*
 * A limit holds wherever it is set, so the environment cannot lift the env file's. These return
 * its value in each layer, whether any layer turns it on, and the lowest of its numbers. They fail
 * if the env file sets the limit twice.
 */
int settings_limit(const struct settings *settings, const char *name,
    const char *values[static SETTINGS_LAYERS], struct error *err);
int settings_flag_in_any_layer(
    const struct settings *settings, const char *name, bool *on, struct error *err);
int settings_min_of_layers(const struct settings *settings, const char *name, long min, long max,
    long *value, struct error *err);

/* If the env file has another value for the setting, appends why that value is not used. */
void settings_explain(const struct settings *settings, const char *name, struct error *err);

/* Adds the env file's path to out. */
int settings_file_path(struct buf *out, struct error *err);

/* If other users may read or write the env file, warns on stderr, once for the process. */
void settings_warn_if_exposed(const struct settings *settings);

/* The rest judge a single value, which may be NULL. */

/* On is 1, true, yes or on. Off is 0, false, no, off, none or disabled. Case does not matter. */
bool setting_is_on(const char *value);
bool setting_is_off(const char *value);

/* Whether the value only stands for another, as ${NAME} and op://vault/item do. */
bool setting_is_reference(const char *value);

/* Fails for such a reference. */
int setting_check_filled(const char *name, const char *value, struct error *err);

/* Fails unless a token or key is visible ASCII and no reference. */
int setting_check_secret(const char *name, const char *value, struct error *err);

#endif
