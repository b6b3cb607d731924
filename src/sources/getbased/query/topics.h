/* Topics as people say them. A topic is a way to find markers, and makes no judgement. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_TOPICS_H
#define GETBASED_SOURCES_GETBASED_QUERY_TOPICS_H

#include "getbased/base/buf.h"

/* Holds the names of a topic's markers. A zeroed struct is no topic. */
struct topic {
	struct buf names, scratch;
};

/* Adds folded words to an empty buffer, less those such as "my" and "levels". */
void add_without_fillers(struct buf *out, struct span words, const char *gap);

/* Takes words as fold_words gives them. False if they name no topic. The caller closes it. */
bool topic_open(struct topic *topic, struct span words);
void topic_close(struct topic *topic);

/* Where a marker of that name comes in the topic, or SPAN_NOT_FOUND. */
size_t topic_place(struct topic *topic, struct span name);

#endif
