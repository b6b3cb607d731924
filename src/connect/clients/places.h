/* Paths on this computer: those that the patterns in clients/ mean, and those in an entry. */
#ifndef GETBASED_CONNECT_CLIENTS_PLACES_H
#define GETBASED_CONNECT_CLIENTS_PLACES_H

#include <stdbool.h>

#include "getbased/base/error.h"
#include "getbased/base/strings.h"

/*
 * Adds the paths that a pattern means; none if a condition fails or a variable is unset. A pattern
 * that starts with ./ lies beside the other file, which may be NULL.
 */
int place_resolve(struct strings *paths, struct span pattern, const char *other, struct error *err);

/* Moves the path into profiles/P/ if the file of that name beside it names a profile P. */
int place_enter_profile(char **path, const char *profile_file, struct error *err);

/* Fills an empty buffer with a path from an entry or a script. False unless it is absolute. */
bool place_fill_in(struct buf *path, struct span text);

/* Returns the name of the variable that holds the home folder on this system. */
const char *home_variable(void);

bool place_has_folder(const char *path);
bool place_is_in_flatpak(const char *path);

/* Under WSL, returns the distribution's name or "". Elsewhere returns NULL. */
const char *place_wsl(void);

/* Whether clients put a variable's or a file's content in place of part of this value. */
bool value_is_reference(const char *value);

/* Adds each NAME=value in a command or a line of a script. Nothing is run to find them. */
void script_add_settings(struct strings *settings, struct span text);

/* The same for each script or env file that a word of a command names by an absolute path. */
void script_follow(struct strings *settings, struct span word);

#endif
