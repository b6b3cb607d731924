/* A client's config files on this computer, and what each says of us. */
#ifndef GETBASED_CONNECT_CLIENTS_FILES_H
#define GETBASED_CONNECT_CLIENTS_FILES_H

#include <stdbool.h>
#include <stddef.h>

#include "client.h"
#include "getbased/base/buf.h"
#include "getbased/base/error.h"

/* One place for our entry. A file that has it under the second parent is listed again for that. */
struct client_file {
	struct buf path;
	struct entry_form form;
	enum place_role role;
	bool exists;
	bool chosen;          /* connect writes to it */
	bool has_strays;      /* it names a setting of ours outside an entry that could be read */
	struct error problem; /* why it could not be read; its kind is ERR_NONE if it could */
	struct entry entry;
};

struct client_files {
	struct client_file *items;
	size_t count;
};

#define client_files_each(file, files) \
	for (struct client_file * (file) = (files)->items; \
	     (file) != NULL && (file) < (files)->items + (files)->count; (file)++)

/*
 * Fills a zeroed list with each config file that the client may have here, at least one. One that
 * is missing or broken is no failure. Free them after a failure too.
 */
int client_files_read(struct client_files *files, const struct client *client, struct error *err);

/* The first that holds our entry, or else the first. */
const struct client_file *client_files_main(const struct client_files *files);

/* Whether the client joins this file's entry with its others, so that one may hide another. */
bool client_file_is_layer(const struct client_file *file);

void client_files_free(struct client_files *files);

#endif
