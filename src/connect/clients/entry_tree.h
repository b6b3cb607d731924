/* The parts of an entry in a config's tree, for reading it and for editing it. */
#ifndef GETBASED_CONNECT_CLIENTS_ENTRY_TREE_H
#define GETBASED_CONNECT_CLIENTS_ENTRY_TREE_H

#include "connect/formats/document.h"
#include "entry.h"

/* Free the document after a failure too. */
int entry_open(struct document *document, const struct entry_form *form, struct config_text config,
    struct error *err);

const struct node *entry_find(const struct document *document, const struct entry_form *form);

/* Cline's CLI nests the command and its env in "transport", and an older Zed in "command". */
const struct node *entry_nested(const struct node *entry);

const char *entry_env_key(const struct entry_form *form);

/* These take NULL for the node. */
void entry_read_env(struct assignments *list, const struct node *env);
bool entry_says(const struct node *entry, const char *key, struct span word);

#endif
