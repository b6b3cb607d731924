/* The settings that a client's server runs with, and so what that client may see. */
#ifndef GETBASED_CONNECT_ACCESS_H
#define GETBASED_CONNECT_ACCESS_H

#include "getbased/connect/clients.h"
#include "getbased/mcp/source.h"

/* Fills an empty buffer with the path of the entry's env file, unless that is this shell's. */
int entry_other_env_file(struct buf *path, const struct entry *entry, struct error *err);

/* The same, but only if the entry names a folder: a client may pass this shell's on. */
bool entry_names_other_env_file(struct buf *path, const struct entry *entry);

/* Loads the settings that the entry's server has. Limits that only this shell sets do not count. */
int entry_load_settings(struct settings *settings, const struct source *const *sources,
    const struct entry *entry, struct error *err);

/* The same for a client's main entry. Fails if the client is not connected. */
int client_load_settings(struct settings *settings, const struct source *const *sources,
    const struct client *client, struct error *err);

/* Returns what the settings share, as the end of a sentence that begins "Cursor may see ". */
const char *access_describe(const struct source *const *sources, const struct settings *settings);

#endif
