/*
 * Our entry in a client's config. These are pure functions from bytes to bytes and safe on any
 * input. An edit splices the text, reads it again, and fails rather than change any other data.
 * A text that cannot be understood gives ERR_FILE with the line, and is never quoted.
 */
#ifndef GETBASED_CONNECT_ENTRY_H
#define GETBASED_CONNECT_ENTRY_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"
#include "getbased/connect/assignments.h"

#define ENTRY_NAME "getbased"
#define ENTRY_ARGUMENT "serve"
#define CONFIG_MAX_BYTES ((size_t)64 << 20)

enum config_format {
	CONFIG_JSON,
	CONFIG_JSON_WITH_COMMENTS,
	CONFIG_JSONC, /* comments, and a comma after the last item */
	CONFIG_JSON5,
	CONFIG_TOML,
	CONFIG_YAML,
};

/* How a client wants its entries. */
struct entry_form {
	enum config_format format;
	const char *parent;   /* the keys that lead to them, with dots between */
	const char *type;     /* the value of "type", or NULL to have none */
	const char *env;      /* the key of the variables, or NULL for "env" */
	bool command_is_list; /* with the arguments in it, and no "args" */
	bool rejects_bom;
};

struct config_text {
	const char *name; /* for messages */
	struct span bytes;
};

struct entry {
	bool found;
	bool disabled;      /* switched off in the client */
	const char *import; /* a key by which the client adds another file's settings, or NULL */
	struct buf command;
	struct assignments env; /* one that we did not write may hold secrets */
};

/* Whether clients put a variable's or a file's content in place of part of this value. */
bool entry_value_is_reference(const char *value);

/* Fills a zeroed entry. Free it after a failure too. */
int entry_read(struct entry *entry, const struct entry_form *form, struct config_text config,
    struct error *err);
void entry_free(struct entry *entry);

/*
 * Adds the text to out with an entry that runs the command. An entry that is there keeps all but
 * its command and the variables among the changes. An empty text gives a snippet to paste.
 */
int entry_write(struct buf *out, const struct entry_form *form, struct config_text config,
    const char *command, const struct assignments *changes, struct error *err);

/*
 * Adds the text to out without our entry. Given the bytes from before the entry was written, it
 * also removes the keys that were made for it, and if nothing else has changed gives those bytes.
 */
int entry_remove(struct buf *out, const struct entry_form *form, struct config_text config,
    const struct span *earlier_bytes, struct error *err);

#endif
