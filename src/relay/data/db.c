/* A thin layer over SQLite: prepared statements, and a failure that is checked once. */
#include "db.h"

#include <sqlite3.h>

#include "getbased/base/mem.h"

#define MAX_STATEMENTS 48
#define BUSY_WAIT_MS 10000    /* for `owner remove`, a backup, or another process of ours */
#define CHECKPOINT_WAIT_MS 20 /* for our own readers, which are that quick */

struct db {
	sqlite3 *handle;
	char *path;
	int status; /* the first failure, or SQLITE_OK */
	sqlite3_stmt *current;
	struct {
		const char *sql;
		sqlite3_stmt *statement;
	} prepared[MAX_STATEMENTS];
};

static bool
check(struct db *db, int status)
{
	if (db->status == SQLITE_OK)
		db->status = status;
	return db->status == SQLITE_OK;
}

static const char *
advice(int status)
{
	switch (status) {
	case SQLITE_FULL:
	case SQLITE_IOERR:
		return "Check that its disk has free space and is healthy.";
	case SQLITE_CORRUPT:
	case SQLITE_NOTADB:
		return "Restore it from a backup, or move it away to start empty.";
	case SQLITE_NOMEM:
		return "Close other programs, to free memory.";
	case SQLITE_BUSY:
		return "Close the other program that is using it.";
	default:
		return "Check the owner and permissions of the file and its folder.";
	}
}

int
db_open(struct db **opened, const char *path, const char *script, struct error *err)
{
	struct db *db = *opened = mem_lasting(mem_calloc(1, sizeof(*db)));
	int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;

	db->path = mem_lasting(mem_strdup(path));
	if (check(db, sqlite3_open_v2(path, &db->handle, flags, NULL)))
		check(db, sqlite3_busy_timeout(db->handle, BUSY_WAIT_MS));
	db_script(db, script);
	return db_end(db, err);
}

void
db_close(struct db *db)
{
	if (db == NULL)
		return;
	for (size_t i = 0; i < MAX_STATEMENTS; i++)
		sqlite3_finalize(db->prepared[i].statement);
	sqlite3_close(db->handle);
	mem_free(db->path);
	mem_free(db);
}

/* The reset only repeats what db_next has seen. */
static void
end_statement(struct db *db)
{
	if (db->current != NULL) {
		sqlite3_reset(db->current);
		sqlite3_clear_bindings(db->current);
	}
	db->current = NULL;
}

void
db_script(struct db *db, const char *sql)
{
	end_statement(db);
	if (db->status == SQLITE_OK)
		check(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *
prepare(struct db *db, const char *sql)
{
	for (size_t i = 0; i < MAX_STATEMENTS; i++) {
		sqlite3_stmt **statement = &db->prepared[i].statement;

		if (*statement == NULL &&
		    check(db, sqlite3_prepare_v2(db->handle, sql, -1, statement, NULL)))
			db->prepared[i].sql = sql;
		if (db->prepared[i].sql == sql || db->status != SQLITE_OK)
			return *statement;
	}
	check(db, SQLITE_INTERNAL);
	return NULL;
}

static int
bind_value(sqlite3_stmt *statement, int number, struct db_value value)
{
	if (value.is_number)
		return sqlite3_bind_int64(statement, number, value.number);
	return sqlite3_bind_text64(statement, number, value.text.len > 0 ? value.text.data : "",
	    value.text.len, SQLITE_STATIC, SQLITE_UTF8);
}

void
db_query(struct db *db, const char *sql, const struct db_value *values)
{
	end_statement(db);
	if (db->status != SQLITE_OK || (db->current = prepare(db, sql)) == NULL)
		return;
	for (int i = 0; values != NULL && i < sqlite3_bind_parameter_count(db->current); i++)
		check(db, bind_value(db->current, i + 1, values[i]));
}

bool
db_next(struct db *db)
{
	int status;

	if (db->status != SQLITE_OK || db->current == NULL)
		return false;
	if ((status = sqlite3_step(db->current)) == SQLITE_ROW)
		return true;
	check(db, status == SQLITE_DONE ? SQLITE_OK : status);
	end_statement(db);
	return false;
}

int64_t
db_number(struct db *db, const char *sql, const struct db_value *values)
{
	db_query(db, sql, values);
	return db_next(db) ? db_column_number(db, 0) : 0;
}

bool
db_run(struct db *db, const char *sql, const struct db_value *values)
{
	db_query(db, sql, values);
	while (db_next(db))
		continue;
	return db->status == SQLITE_OK && sqlite3_changes(db->handle) > 0;
}

struct span
db_column_text(struct db *db, int column)
{
	const char *text = sqlite3_column_blob(db->current, column);

	if (text == NULL && sqlite3_errcode(db->handle) == SQLITE_NOMEM)
		check(db, SQLITE_NOMEM);
	if (text == NULL)
		return SPAN("");
	return (struct span){text, (size_t)sqlite3_column_bytes(db->current, column)};
}

int64_t
db_column_number(struct db *db, int column)
{
	return sqlite3_column_int64(db->current, column);
}

void
db_empty_journal(struct db *db)
{
	end_statement(db);
	if (db->status != SQLITE_OK)
		return;
	check(db, sqlite3_busy_timeout(db->handle, CHECKPOINT_WAIT_MS));
	db_run(db, "PRAGMA wal_checkpoint(TRUNCATE)", NULL);
	check(db, sqlite3_busy_timeout(db->handle, BUSY_WAIT_MS));
}

int
db_end(struct db *db, struct error *err)
{
	int status;

	end_statement(db);
	if (db->status == SQLITE_OK && !sqlite3_get_autocommit(db->handle))
		db_run(db, "COMMIT", NULL);
	if ((status = db->status) == SQLITE_OK)
		return 0;
	/* If this fails too, so does the next BEGIN, which brings us here again. */
	db->status = SQLITE_OK;
	if (db->handle != NULL && !sqlite3_get_autocommit(db->handle))
		db_script(db, "ROLLBACK");
	db->status = SQLITE_OK;
	return fail(err, ERR_FILE, "The database %s could not be used (%s). %s", db->path,
	    sqlite3_errstr(status), advice(status));
}
