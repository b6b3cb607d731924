/* The ursalock source: JSON documents in collections, encrypted by the user's own apps. */
#ifndef GETBASED_SOURCES_URSALOCK_SOURCE_H
#define GETBASED_SOURCES_URSALOCK_SOURCE_H

#include "getbased/sources.h"

extern const struct tool ursalock_list;
extern const struct tool ursalock_get;
extern const struct tool ursalock_put;
extern const struct tool ursalock_delete;

#endif
