/*
 * One SQLite connection, for one thread at a time. After a failure, later statements do nothing,
 * so a transaction is checked once, by db_end.
 */
#ifndef GETBASED_RELAY_DATA_DB_H
#define GETBASED_RELAY_DATA_DB_H

#include <stdbool.h>
#include <stdint.h>

#include "getbased/base/error.h"
#include "getbased/base/span.h"

struct db;

/* Text is borrowed until its statement ends. */
struct db_value {
	struct span text;
	int64_t number;
	bool is_number;
};

#define DB_TEXT(value) ((struct db_value){.text = (value)})
#define DB_STRING(value) DB_TEXT(span_of(value))
#define DB_NUMBER(value) ((struct db_value){.number = (int64_t)(value), .is_number = true})

/* One for each of a statement's parameters, in order. */
#define DB_VALUES(...) ((const struct db_value[]){__VA_ARGS__})

/* The file must exist. The script sets the connection up. Close it after a failure too. */
int db_open(struct db **opened, const char *path, const char *script, struct error *err);
void db_close(struct db *db);

/* Runs any number of statements that have no parameters. */
void db_script(struct db *db, const char *sql);

/*
 * The sql of these must be a literal: a statement is prepared once, and found again by its address.
 * db_number returns the first column, or 0 if there is no row. db_run returns whether a row
 * changed.
 */
void db_query(struct db *db, const char *sql, const struct db_value *values);
int64_t db_number(struct db *db, const char *sql, const struct db_value *values);
bool db_run(struct db *db, const char *sql, const struct db_value *values);

/* Moves to the last query's next row. Its columns are valid until the next call or statement. */
bool db_next(struct db *db);
struct span db_column_text(struct db *db, int column);
int64_t db_column_number(struct db *db, int column);

/* Call it outside a transaction. It does nothing while a long read, such as a backup, goes on. */
void db_empty_journal(struct db *db);

/* Commits the open transaction, if any. After a failure it rolls back, and explains. */
int db_end(struct db *db, struct error *err);

#endif
