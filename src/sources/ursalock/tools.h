/* The tools of the ursalock source, for JSON documents that the user's own apps have encrypted. */
#ifndef GETBASED_SOURCES_URSALOCK_TOOLS_H
#define GETBASED_SOURCES_URSALOCK_TOOLS_H

#include "getbased/sources.h"

extern const struct tool ursalock_list;
extern const struct tool ursalock_get;
extern const struct tool ursalock_put;
extern const struct tool ursalock_delete;

#endif
