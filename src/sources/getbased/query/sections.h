/* Finding a section by what a person would call it. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_SECTIONS_H
#define GETBASED_SOURCES_GETBASED_QUERY_SECTIONS_H

#include "sources/getbased/record/record.h"

/* The names of a record's sections that a query matches. */
struct found_sections {
	struct name_set meant;  /* the best match, or all that an everyday name stands for */
	struct name_set others; /* those whose name or title matches too */
	bool withheld;          /* none is meant, as the user's limit covers the query */
};

/*
 * The app's sections that an everyday name stands for, between commas: "supplements" for
 * "medications", "diet,nutrition" for "Food", "loveLife" for "love life" and for itself. Returns
 * NULL for any other name. It needs no record.
 */
const char *section_names_for(struct span everyday);

/*
 * Loads the user's limit on sections. An everyday name in a deny list withholds the sections that
 * it stands for, since a list that is written by hand has not passed through connect.
 */
int sections_load_limit(
    struct name_filter *limit, const struct settings *settings, struct error *err);

/* Matches by name, by everyday name, by the start of a name, and by words of a name or title. */
struct found_sections sections_find(const struct record *record, struct span query, bool labs_only);

#endif
