/*
 * Reading and editing our entry in a config's text. These functions are safe on any input. An edit
 * splices the text, parses it again, and fails rather than change any other data. A text that
 * cannot be parsed gives ERR_FILE with the line's number, and is never quoted.
 */
#ifndef GETBASED_CONNECT_CLIENTS_ENTRY_H
#define GETBASED_CONNECT_CLIENTS_ENTRY_H

#include <stdbool.h>

#include "connect/formats/document.h"
#include "getbased/connect/clients.h"

struct entry_change {
	const char *command;
	struct strings env; /* changes to its variables */
	bool drops_folder;
	const char *wsl; /* if not NULL, Windows is to run it in this distribution, or "" */
};

/* Parses a config. The name is for messages, and the bytes must outlive the document. */
int entry_parse(struct document *document, const struct entry_form *form, const char *name,
    struct span bytes, struct error *err);

/* Fills a zeroed entry. For a form with no parent, only its settings are found. */
int entry_read(struct entry *entry, struct document *document, const struct entry_form *form,
    struct error *err);

/* Counts how often GETBASED_ stands in a text. */
size_t count_mentions(struct span text);

/* Fails for a command or a value that the client would not read back as it is. */
int entry_check_change(const struct entry_change *change, struct error *err);

/*
 * Makes the change in the document, and adds the new file's bytes to out. An existing entry keeps
 * all that the change does not name. An empty document gives a snippet to paste.
 */
int entry_write(struct buf *out, struct document *document, const struct entry_form *form,
    const struct entry_change *change, struct error *err);

/*
 * The same for removing our entry. Given the bytes from before the entry was written, it also
 * removes the keys that were made for it, and adds those very bytes if nothing else has changed.
 * It frees them if they are large.
 */
int entry_remove(struct buf *out, struct document *document, const struct entry_form *form,
    struct buf *earlier_bytes, struct error *err);

/* The parts of an entry in the tree. Those that take a node accept NULL. */
const struct node *entry_find(const struct document *document, const struct entry_form *form);
const char *entry_env_key(const struct entry_form *form);
void entry_read_env(struct strings *variables, const struct node *env);
bool entry_has_value(const struct node *entry, const char *key, struct span word);

/* Cline's CLI nests the command and its env in "transport", and an older Zed in "command". */
const struct node *entry_nested(const struct node *entry);

#endif
