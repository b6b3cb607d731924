/*
 * An answer in its two forms, text and structured, cut into the same pages so that
 * neither exceeds the call's page size. Entries stream through; only the wanted page is kept.
 */
#ifndef GETBASED_MCP_PAGER_H
#define GETBASED_MCP_PAGER_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/mcp/call.h"

enum pager_list {
	LIST_NOTES,
	LIST_UNPARSED,
	LIST_MAIN,
	LIST_COUNT,
};

/* One thing said in both forms. The text is whole lines, and the JSON is one value. */
struct pager_entry {
	struct buf text, json;
};

struct pager {
	/* Set by the caller, who has also written call->heading and the start of the footer. */
	struct call *call;
	struct buf members;    /* of the structured form, on every page; the pager frees them */
	struct span lead;      /* a line that must be read first: it is also the first note */
	struct span warnings;  /* lines for every page, however small */
	const char *list_name; /* of the main list */
	size_t total;

	struct pager_entry entry; /* the caller writes each here, and then adds it */
	size_t room;              /* for entries on a page, in each form */
	size_t page, text_used, json_used;
	struct buf lists[LIST_COUNT], repeated_notes;
	const char *continued;
};

/* The notes, one a line, close every page if they leave enough room, and otherwise come first. */
void pager_start(struct pager *pager, const struct buf *notes);

void pager_entry_clear(struct pager_entry *entry);

/* What the entry takes of the room. */
size_t pager_entry_size(const struct pager_entry *entry);

/* Adds the entry to the main list and clears it. One larger than the room is only cleared. */
bool pager_add(struct pager *pager);

/* Turns the page inside an entry of that list: what is added next is more of the same. */
void pager_continue(struct pager *pager, enum pager_list list);

/* Adds a note or an unparsed line, of any length. */
void pager_add_text(struct pager *pager, enum pager_list list, struct span text);

/* Writes the wanted page to the call, and frees the pager. */
int pager_finish(struct pager *pager);

#endif
