/* Which markers a call asks for. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_SELECTION_H
#define GETBASED_SOURCES_GETBASED_QUERY_SELECTION_H

#include "history.h"
#include "ranking.h"

/* A zeroed struct is an empty selection. The caller frees it, after a failure too. */
struct selection {
	const struct record *record;
	struct view view;
	struct ranking lines;   /* best first; no status rules out an unread one */
	struct buf misses;      /* the names in the query that found nothing, in quotes */
	struct history history; /* of the marker in hand */

	/* Set by selection_narrow. */
	size_t total;   /* of the lines that are understood */
	size_t unsure;  /* measurements left out, as their dates are not known */
	size_t unrated; /* markers that "status" left out only because theirs is not given */
};

/*
 * By "query" (names and topics, with commas between them) and "section". If nothing has such a
 * name, the error is ERR_NOT_FOUND and suggests near ones.
 */
int selection_find(struct selection *selection, struct call *call, const struct record *record);

/* Keeps the markers that have something in the view and, unless it is NULL, that status. */
void selection_narrow(struct selection *selection, const char *status);

/* Makes the marker the one in hand. */
const struct history *selection_load(struct selection *selection, const struct marker *marker);

void selection_free(struct selection *selection);

#endif
