/* Putting our entry into a client's config file and taking it out, with a backup each time. */
#ifndef GETBASED_CONNECT_REGISTRATION_H
#define GETBASED_CONNECT_REGISTRATION_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/connect/assignments.h"
#include "getbased/connect/client.h"

enum file_outcome {
	FILE_UNCHANGED,
	FILE_CREATED,
	FILE_CHANGED,
	FILE_DELETED, /* it had been created for our entry, and held nothing else */
};

struct registration {
	const struct client *client;
	const char *path;
	bool dry_run; /* finds the outcome and writes nothing */

	enum file_outcome outcome;
	struct buf backup; /* its path, if one was made; the caller frees it */
};

int registration_add(struct registration *registration, const char *command,
    const struct assignments *changes, struct error *err);
int registration_remove(struct registration *registration, struct error *err);

/* Deletes the backups that name one of the variables, as that of an older entry does. */
int registration_purge_backups(const struct assignments *variables, struct error *err);

#endif
