/* What keeps a client from starting our entry, though the entry itself is sound. */
#ifndef GETBASED_CONNECT_CLIENTS_OBSTACLES_H
#define GETBASED_CONNECT_CLIENTS_OBSTACLES_H

#include <stdbool.h>

#include "files.h"
#include "getbased/mcp/findings.h"

/* Adds a finding with the fix for each, and says whether there was one. */
bool obstacles_report(struct findings *findings, const struct client *client,
    const struct client_files *files, const struct client_file *file);

/* Warns of files without our entry that a client which has one may read in its place. */
void obstacles_report_unreached(
    struct findings *findings, const struct client *client, const struct client_files *files);

/* Warns of signs of an older entry or secret outside our entry. */
void obstacles_report_strays(struct findings *findings, const struct client_files *files);

/* Whether the entry is to start in a folder that no longer exists. */
bool obstacle_folder_is_gone(const struct entry *entry);

/* Whether the client is one that writes its config back, and is running. */
bool obstacle_client_runs(const struct client *client, const struct client_file *file);

#endif
