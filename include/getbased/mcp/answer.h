/*
 * What a tool answers. A tool only adds to it, in any order, and never learns the page size. When
 * the tool has returned, the pager cuts the answer and writes it as text and as JSON:
 *
 *	Incomplete: <incomplete>
 *	<heading>
 *	<body, or the entries of the lists>
 *
 *	<origin> <warnings> <notes>
 *
 * So a warning that was added cannot be lost, and the two forms cannot disagree. If the tool fails
 * with ERR_NOT_FOUND after it has set an origin, the same caveats stand around the error's message.
 */
#ifndef GETBASED_MCP_ANSWER_H
#define GETBASED_MCP_ANSWER_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"

struct answer;

/* One thing said in both forms. The JSON is one value. Either form may be left empty. */
struct forms {
	struct buf text, json;
};

/*
 * How to divide an entry that is larger than a page. The functions are called after the tool has
 * returned, so the subject must be on the heap, with all that it points to.
 */
struct entry_divider {
	const void *subject;
	size_t parts; /* such as a marker's readings; 0 if only add_rest can give the entry */

	/* Writes the entry with only those parts. */
	void (*write)(struct forms *out, const void *subject, size_t first, size_t count);

	/* Adds, as unparsed lines and long notes, what write leaves out, or else the whole entry.
	 */
	void (*add_rest)(struct answer *rest, const void *subject, bool parts_were_written);
};

/* A list in the JSON. The text of its entries is whole lines, except in a summary. */
struct answer_list {
	const char *key;
	const char *title; /* stands before its entries in the text, or NULL */

	/* For a summary, whose text is "\n<title>:" and then each entry's, with no separator. */
	const char *if_empty;    /* said in place of entries; if NULL, the title is left out too */
	const char *before_more; /* between the last entry and "and 3 more" */
	const char *more_advice; /* how to get those */
};

struct answer_entry {
	const struct answer_list *list;
	struct forms forms;

	/* Without one, an entry that is larger than a page is given as unparsed text. */
	struct entry_divider divider;

	/*
	 * For a summary. Entries with a lower rank get room first, and a list keeps its order. An
	 * entry that gets no room is counted, and named too if its name gets room at name_rank.
	 */
	unsigned rank, name_rank;
	struct buf name;
};

/* A zeroed struct is an empty answer. */
struct answer {
	struct buf incomplete; /* why the answer may be incomplete: sentences, each after a space */
	struct buf heading;    /* opens the text of every page */
	struct buf body;       /* the running text of a tool that has no output schema */

	/* These three are whole lines. The JSON has the warnings and the notes as "notes". */
	struct buf origin;   /* where the data comes from; closes the text of every page */
	struct buf warnings; /* on every page, however small */
	struct buf notes;    /* on every page if they leave enough room, and otherwise once */

	bool heading_tells_origin; /* so a single page with no caveat needs no origin line */

	/* If set, only the first page is given, with this advice. For what cannot be asked again.
	 */
	const char *if_cut;

	/* The rest is for a tool with an output schema. */
	struct buf members; /* of the JSON object, on every page */
	size_t total;       /* the member "total" */

	/* If set, the answer is a summary: one page of at most this, with the entries that fit. */
	size_t summary_bytes;

	const struct answer_list **lists;
	size_t list_count;
	struct answer_entry **entries;
	size_t entry_count;
};

/* The lists "unparsed" and "notes", which every paged answer has. Their entries are plain text. */
extern const struct answer_list answer_unparsed, answer_long_notes;

/* Makes the list a part of the answer, even if it gets no entry. Lists keep this order. */
void answer_add_list(struct answer *answer, const struct answer_list *list);

/* Returns a new entry of that list for the caller to write. Pages keep the order of adding. */
struct answer_entry *answer_add_entry(struct answer *answer, const struct answer_list *list);

/* Adds text of any length to answer_unparsed or answer_long_notes. Not for a summary. */
void answer_add_text(struct answer *answer, const struct answer_list *list, struct span text);

#endif
