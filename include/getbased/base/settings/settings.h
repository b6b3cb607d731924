/*
 * The user's settings: the environment, and beneath it the env file. Each thread has its own
 * struct settings, and a value stays valid until its next settings_refresh or settings_override.
 */
#ifndef GETBASED_BASE_SETTINGS_SETTINGS_H
#define GETBASED_BASE_SETTINGS_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"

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
 * Says which names are this program's, besides those with GETBASED_. A line of the env file that
 * starts with one and cannot be read is an error, not skipped. Called before any thread starts.
 */
void settings_claim(bool (*is_ours)(struct span name));

/* Knows the environment alone until it is refreshed. NULL without memory. */
struct settings *settings_new(void);
void settings_free(struct settings *settings);

/* Reads the env file again. After a failure, no value comes from the file. */
int settings_refresh(struct settings *settings, struct error *err);

/* Makes these settings act as if the environment held the value. Refresh afterwards. */
int settings_override(
    struct settings *settings, const char *name, const char *value, struct error *err);

/* The trimmed value; NULL if it is unset or empty. */
const char *settings_get(const struct settings *settings, const char *name);

/* As settings_get, but an empty value counts and is returned. */
const char *settings_get_verbatim(const struct settings *settings, const char *name);

enum setting_origin settings_origin(const struct settings *settings, const char *name);

/* Whether a value only stands for another, as ${NAME} and op://vault/item do. */
bool setting_is_reference(const char *value);

/* Fails for such a value. It may be NULL. */
int setting_check_filled(const char *name, const char *value, struct error *err);

/* Fails unless a token or key, which may be NULL, is visible ASCII and no reference. */
int setting_check_secret(const char *name, const char *value, struct error *err);

/* As settings_get, with that check. */
int settings_secret(
    const struct settings *settings, const char *name, const char **value, struct error *err);

/* For a switch that grants something: only 1, true, yes and on do. */
bool settings_flag(const struct settings *settings, const char *name);

/* Leaves *value alone if the setting is unset. */
int settings_number(const struct settings *settings, const char *name, long min, long max,
    long *value, struct error *err);

/*
 * A restriction holds wherever it is set, so the environment cannot lift the file's. These give
 * the value in each layer (or NULL), whether a layer turns a switch on, and the lowest limit.
 */
void settings_layers(
    const struct settings *settings, const char *name, const char *values[static SETTINGS_LAYERS]);
int settings_flag_in_any_layer(
    const struct settings *settings, const char *name, bool *on, struct error *err);
int settings_min_of_layers(const struct settings *settings, const char *name, long min, long max,
    long *value, struct error *err);

/* Ends a message about a setting with why the env file's value is not used, if it has another. */
void settings_explain(const struct settings *settings, const char *name, struct error *err);

/* Adds the env file's path to out. */
int settings_file_path(struct buf *out, struct error *err);

/* If other users may read or write the env file, says so on stderr, once for the process. */
void settings_warn_if_exposed(const struct settings *settings);

#endif
