/* What we know of markers by name: their topics, and what their values depend on. No judgement. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_TOPICS_H
#define GETBASED_SOURCES_GETBASED_QUERY_TOPICS_H

#include "sources/getbased/record/record.h"

struct topic {
	const struct topic_row *row;
	struct buf names, scratch; /* the folded names of its markers, with their aliases */
};

/* Takes words as fold_words gives them. Returns false if they name no topic. */
bool topic_open(struct topic *topic, struct span words);

/* Where a marker of that name comes in the topic, or SPAN_NOT_FOUND. */
size_t topic_place(struct topic *topic, struct span name);

/* Adds the topic's usual tests for which the record has no marker under any name that we know. */
void topic_add_missing(struct name_set *missing, struct topic *topic, const struct record *record);

/* Whether the topic takes the whole lab category. */
bool topic_has_category(const struct topic *topic, struct span category);

/* Whether a folded word is one such as "my" and "levels", which people say around a name. */
bool word_is_filler(struct span word);

/* Adds folded words to an empty buffer, without the fillers. */
void add_without_fillers(struct buf *out, struct span words, const char *gap);

enum dependence {
	DEPENDS_ON_FASTING = 1,
	DEPENDS_ON_TIME = 2,
	DEPENDS_ON_CYCLE = 4,
};

/* Which circumstances of a draw bear on a marker with that name, or a range with that label. */
unsigned name_depends_on(struct span name);

#endif
