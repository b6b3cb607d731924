/*
 * Our entry in a client's config. These are pure functions from bytes to bytes and safe on any
 * input. An edit splices the text, reads it again, and fails rather than change any other data.
 * A text that cannot be understood gives ERR_FILE with the line, and is never quoted.
 */
#ifndef GETBASED_CONNECT_CLIENTS_ENTRY_H
#define GETBASED_CONNECT_CLIENTS_ENTRY_H

#include <stdbool.h>

#include "connect/formats/assignments.h"
#include "connect/formats/format.h"
#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

#define ENTRY_NAME "getbased"
#define ENTRY_ARGUMENT "serve"
#define ENTRY_VALUE_MAX_BYTES 2000

/* How a client wants its entries. */
struct entry_form {
	enum config_format format;
	const char *parent;   /* the keys that lead to them, with dots between */
	const char *type;     /* the value of "type", or NULL to have none */
	const char *env;      /* the key of the variables, or NULL for "env" */
	bool command_is_list; /* with the arguments in it, and no "args" */
	bool rejects_bom;
	bool needs_utf8;
};

struct config_text {
	const char *name; /* for messages */
	struct span bytes;
};

struct entry {
	bool found;
	bool disabled;     /* switched off in the client */
	bool has_bom;      /* said of the file */
	bool is_misshapen; /* its type or command is not what the client wants for a local server */
	bool has_non_text; /* among its variables */
	const char *import; /* a key by which the client adds another file's settings, or NULL */
	struct buf words;   /* the command and its arguments, each ended by a NUL */
	struct buf folder, env_file; /* what it is to start in, and to take variables from */
	struct assignments env;      /* one that we did not write may hold secrets */

	/*
	 * Each NAME=value that may hold for it, ended by a NUL, the strongest last: its variables
	 * and those among its words (env, wsl.exe, docker). With no entry, all that the file has.
	 */
	struct buf settings;
};

struct entry_change {
	const char *command;
	const struct assignments *env;
	bool drops_folder;
	const char *wsl; /* if not NULL, Windows is to run it in this distribution, or "" */
};

/* Fills a zeroed entry; for a form with no parent, only its settings. Free it after a failure too.
 */
int entry_read(struct entry *entry, const struct entry_form *form, struct config_text config,
    struct error *err);
void entry_free(struct entry *entry);

/*
 * Adds the text to out with the change made. An entry that is there keeps all that the change
 * does not name. An empty text gives a snippet to paste.
 */
int entry_write(struct buf *out, const struct entry_form *form, struct config_text config,
    const struct entry_change *change, struct error *err);

/*
 * Adds the text to out without our entry. Given the bytes from before the entry was written, it
 * also removes the keys that were made for it, and if nothing else has changed gives those bytes.
 */
int entry_remove(struct buf *out, const struct entry_form *form, struct config_text config,
    const struct span *earlier_bytes, struct error *err);

#endif
