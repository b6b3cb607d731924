/*
 * Writing our entry into a client's config file and removing it. Each change leaves a private
 * backup in the user's state folder, outside their dotfiles.
 */
#ifndef GETBASED_CONNECT_CLIENTS_REGISTRATION_H
#define GETBASED_CONNECT_CLIENTS_REGISTRATION_H

#include <stdbool.h>

#include "entry.h"

enum file_outcome {
	FILE_UNCHANGED,
	FILE_CREATED,
	FILE_CHANGED,
	FILE_DELETED, /* it had been created for our entry, and held nothing else */
};

struct registration {
	const struct client *client;
	struct client_file *file;
	bool has_backup; /* from a change just before, which is to stay */
	bool dry_run;    /* finds the outcome and writes nothing */

	const char *lock; /* the client's lock folder, while we hold it */
	enum file_outcome outcome;
	const char *backup; /* its path, if one was made */
};

/* Takes the lock that the client's own writers use, if they have one, and releases it. */
int registration_lock(struct registration *registration, struct error *err);
void registration_unlock(struct registration *registration);

/*
 * Writes the change, or for NULL removes the entry, and updates file->entry. Fails with
 * ERR_CONFLICT if the file has changed since it was read. After any failure it must be reloaded.
 */
int registration_change(
    struct registration *registration, const struct entry_change *change, struct error *err);

/* Removes the temporary files and the lock that a killed command left at a file. */
void registration_clean_up(const struct client *client, const struct client_file *file);

/* Deletes the backups that hold one of these names, as that of an older entry with a token does. */
int backups_purge(const struct strings *names, struct error *err);

#endif
