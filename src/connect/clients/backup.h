/* Private copies of config files, kept in the user's state folder and out of their dotfiles. */
#ifndef GETBASED_CONNECT_CLIENTS_BACKUP_H
#define GETBASED_CONNECT_CLIENTS_BACKUP_H

#include "client.h"
#include "getbased/base/os/snapshot.h"

enum backup_kind {
	BACKUP_PREVIOUS, /* the file before our last change */
	BACKUP_ORIGINAL, /* the file before it had our entry */
	BACKUP_MISSING,  /* an empty note that there was no file before our entry */
};

/* Fills a zeroed snapshot with one of a file's copies, through which it is also written. */
int backup_open(struct snapshot *backup, const struct client *client, const struct snapshot *file,
    enum backup_kind kind, struct error *err);

/* Deletes the backups that name one of the variables, as that of an older entry does. */
int backup_purge(const struct assignments *variables, struct error *err);

#endif
