/* The paths that the patterns in clients/ stand for on this computer. */
#ifndef GETBASED_CONNECT_CLIENTS_PLACES_H
#define GETBASED_CONNECT_CLIENTS_PLACES_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

/*
 * Fills an empty buffer with the paths, each ended by a NUL; with none if a condition fails or a
 * variable is unset. A pattern that starts with ./ lies beside the other file, which may be NULL.
 */
int place_resolve(struct buf *paths, struct span pattern, const char *other, struct error *err);

/* Moves the path into profiles/P/ if the file of that name beside it names a profile P. */
int place_enter_profile(struct buf *path, const char *profile_file, struct error *err);

/* Fills an empty buffer with a path as an entry or a script has it. False if that is no full one.
 */
bool place_fill_in(struct buf *path, struct span text);

bool place_has_folder(const char *path);
bool place_is_in_flatpak(const char *path);

/* Under WSL, the distribution's name or ""; elsewhere NULL. */
const char *place_wsl(void);

#endif
