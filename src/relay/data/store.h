/*
 * The database file: its schema, one writing connection and a few reading ones. Any thread may
 * use it. Readers see the last commit, and never wait for a writer.
 */
#ifndef GETBASED_RELAY_DATA_STORE_H
#define GETBASED_RELAY_DATA_STORE_H

#include <stdint.h>

#include "db.h"
#include "getbased/base/error.h"

#define STORE_FILE "relay.db"

struct store;

/* Creates what is missing, private to the user. store_close follows, after a failure too. */
int store_open(struct store **opened, const char *folder, struct error *err);
void store_close(struct store *store);

/* These wait for a connection and begin a transaction on it. store_end always follows. */
struct db *store_read(struct store *store);
struct db *store_write(struct store *store);

/* When this succeeds, what was written is on disk; when it fails, none of it holds. */
int store_end(struct store *store, struct db *db, struct error *err);

/* Deletes what has expired, and empties the journal, where deleted rows would linger. */
int store_sweep(struct store *store, int64_t now_ms, struct error *err);

#endif
