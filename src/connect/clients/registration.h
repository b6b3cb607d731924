/* Putting our entry into a client's config file and taking it out, with a backup each time. */
#ifndef GETBASED_CONNECT_CLIENTS_REGISTRATION_H
#define GETBASED_CONNECT_CLIENTS_REGISTRATION_H

#include <stdbool.h>

#include "client.h"
#include "getbased/base/buf.h"
#include "getbased/base/error.h"

enum file_outcome {
	FILE_UNCHANGED,
	FILE_CREATED,
	FILE_CHANGED,
	FILE_DELETED, /* it had been created for our entry, and held nothing else */
};

struct registration {
	const struct client *client;
	const struct entry_form *form;
	const char *path;
	bool has_backup; /* from a change just before, which is to stay */
	bool dry_run;    /* finds the outcome and writes nothing */

	enum file_outcome outcome;
	struct buf backup; /* its path, if one was made; the caller frees it */
};

/* With NULL for the change, the entry goes. */
int registration_change(
    struct registration *registration, const struct entry_change *change, struct error *err);

#endif
