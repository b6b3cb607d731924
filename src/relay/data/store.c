/* The database's schema, its pool of connections, and the removal of what has expired. */
#include "store.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/private.h"

#define SCHEMA_VERSION 1
#define READERS 8

/* Times are Unix milliseconds. A size stands before its body, so a quota check reads no body. */
static const char schema[] =
    "CREATE TABLE owners ("
    " id TEXT PRIMARY KEY, updated_at INTEGER NOT NULL) WITHOUT ROWID;"
    "CREATE TABLE tokens ("
    " hash TEXT PRIMARY KEY, owner TEXT NOT NULL REFERENCES owners ON DELETE CASCADE)"
    " WITHOUT ROWID;"
    "CREATE INDEX tokens_by_owner ON tokens (owner);"
    "CREATE TABLE contexts ("
    " position INTEGER PRIMARY KEY, owner TEXT NOT NULL REFERENCES owners ON DELETE CASCADE,"
    " profile TEXT NOT NULL, key_id TEXT NOT NULL, size INTEGER NOT NULL, body TEXT NOT NULL,"
    " UNIQUE (owner, profile));"
    /* An acknowledged proposal keeps its id and digest, and has size 0 and no body. */
    "CREATE TABLE proposals ("
    " position INTEGER PRIMARY KEY, token TEXT NOT NULL REFERENCES tokens ON DELETE CASCADE,"
    " id TEXT NOT NULL, digest TEXT NOT NULL, created_at INTEGER NOT NULL,"
    " expires_at INTEGER NOT NULL, size INTEGER NOT NULL, body TEXT, UNIQUE (token, id));"
    "CREATE INDEX proposals_by_expiry ON proposals (expires_at);"
    /* These outlive their owner, or a replay could bring a revoked one back. */
    "CREATE TABLE signatures ("
    " signature TEXT PRIMARY KEY, expires_at INTEGER NOT NULL) WITHOUT ROWID;"
    "CREATE TABLE revocations ("
    " token TEXT, owner TEXT, signed_at INTEGER NOT NULL, expires_at INTEGER NOT NULL,"
    " PRIMARY KEY (token, owner)) WITHOUT ROWID;"
    "PRAGMA user_version = 1;";

/* Added to a database that lacks it. An older program ignores it, so the version stays. */
static const char later_schema[] =
    "CREATE TABLE IF NOT EXISTS writes ("
    " owner TEXT REFERENCES owners ON DELETE CASCADE, profile TEXT, signed_at INTEGER NOT NULL,"
    " PRIMARY KEY (owner, profile)) WITHOUT ROWID;";

static const char writer_settings[] = "PRAGMA page_size = 8192;"
                                      "PRAGMA journal_mode = WAL;"
                                      "PRAGMA synchronous = FULL;"
                                      "PRAGMA fullfsync = ON;"
                                      "PRAGMA foreign_keys = ON;"
                                      "PRAGMA secure_delete = ON;"
                                      "PRAGMA temp_store = MEMORY;";

/* Small caches: the kernel's holds the file already. */
static const char reader_settings[] = "PRAGMA query_only = ON;"
                                      "PRAGMA cache_size = -512;"
                                      "PRAGMA temp_store = MEMORY;";

struct store {
	pthread_mutex_t writer_lock;
	struct db *writer;
	pthread_mutex_t readers_lock;
	pthread_cond_t reader_returned;
	struct db *idle_readers[READERS];
	size_t idle_count;
};

/* SQLite gives its journal the mode of this file. */
static int
create_private(const char *path, struct error *err)
{
	if (file_make_parents(path, err) != 0)
		return -1;
	if (private_ensure(path) != 0)
		return fail(err, ERR_FILE,
		    "%s cannot be opened (%s). Run this as the user who owns it, or name another "
		    "folder in CONTEXT_DATA_DIR.",
		    path, strerror(errno));
	return 0;
}

static int
check_schema(struct store *store, const char *path, struct error *err)
{
	struct db *db = store_write(store);
	int64_t version = db_number(db, "PRAGMA user_version", NULL);

	if (version == 0 && db_number(db, "SELECT count(*) FROM sqlite_master", NULL) == 0) {
		db_script(db, schema);
		version = SCHEMA_VERSION;
	}
	if (version == SCHEMA_VERSION)
		db_script(db, later_schema);
	if (store_end(store, db, err) != 0)
		return -1;
	if (version != SCHEMA_VERSION)
		return fail(err, ERR_FILE,
		    "%s has schema version %lld, and this getbased-relay knows only version %d. "
		    "Upgrade getbased-relay, or name another folder in CONTEXT_DATA_DIR.",
		    path, (long long)version, SCHEMA_VERSION);
	return 0;
}

int
store_open(struct store **opened, const char *folder, struct error *err)
{
	struct store *store = *opened = mem_lasting(mem_alloc(sizeof(*store)));
	struct buf path = {0};
	int r = -1;

	*store = (struct store){.writer_lock = PTHREAD_MUTEX_INITIALIZER,
	    .readers_lock = PTHREAD_MUTEX_INITIALIZER,
	    .reader_returned = PTHREAD_COND_INITIALIZER};
	buf_printf(&path, "%s/" STORE_FILE, folder);
	if (create_private(path.data, err) == 0 &&
	    db_open(&store->writer, path.data, writer_settings, err) == 0)
		r = check_schema(store, path.data, err);
	while (r == 0 && store->idle_count < READERS)
		r = db_open(
		    &store->idle_readers[store->idle_count++], path.data, reader_settings, err);
	return r;
}

void
store_close(struct store *store)
{
	if (store == NULL)
		return;
	while (store->idle_count > 0)
		db_close(store->idle_readers[--store->idle_count]);
	db_close(store->writer);
	mem_free(store);
}

struct db *
store_read(struct store *store)
{
	struct db *db;

	pthread_mutex_lock(&store->readers_lock);
	while (store->idle_count == 0)
		pthread_cond_wait(&store->reader_returned, &store->readers_lock);
	db = store->idle_readers[--store->idle_count];
	pthread_mutex_unlock(&store->readers_lock);
	db_run(db, "BEGIN", NULL);
	return db;
}

struct db *
store_write(struct store *store)
{
	pthread_mutex_lock(&store->writer_lock);
	db_run(store->writer, "BEGIN IMMEDIATE", NULL);
	return store->writer;
}

int
store_end(struct store *store, struct db *db, struct error *err)
{
	int r = db_end(db, err);

	if (db == store->writer) {
		pthread_mutex_unlock(&store->writer_lock);
		return r;
	}
	pthread_mutex_lock(&store->readers_lock);
	store->idle_readers[store->idle_count++] = db;
	pthread_cond_signal(&store->reader_returned);
	pthread_mutex_unlock(&store->readers_lock);
	return r;
}

int
store_sweep(struct store *store, int64_t now_ms, struct error *err)
{
	struct db *db = store_write(store);

	db_run(db, "DELETE FROM proposals WHERE expires_at <= ?", DB_VALUES(DB_NUMBER(now_ms)));
	db_run(db, "DELETE FROM signatures WHERE expires_at <= ?", DB_VALUES(DB_NUMBER(now_ms)));
	db_run(db, "DELETE FROM revocations WHERE expires_at <= ?", DB_VALUES(DB_NUMBER(now_ms)));
	db_run(db, "COMMIT", NULL);
	db_empty_journal(db);
	return store_end(store, db, err);
}
