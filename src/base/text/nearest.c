/* Finds the known word that is fewest typing slips away from another. */
#include "getbased/base/text/nearest.h"

#define MAX_SLIPS 2
#define SHORT_WORD_BYTES 4
#define SHORTEST_START_BYTES 3

static bool
same_letter(struct span a, size_t i, struct span b, size_t j)
{
	return i < a.len && j < b.len && to_lower(a.data[i]) == to_lower(b.data[j]);
}

/* A slip is a letter too many, too few or wrong, or two that have changed places. */
static bool
is_within(struct span a, struct span b, size_t slips)
{
	while (same_letter(a, 0, b, 0)) {
		a = span_from(a, 1);
		b = span_from(b, 1);
	}
	if (slips == 0)
		return a.len == 0 && b.len == 0;
	return is_within(span_from(a, 1), b, slips - 1) ||
	    is_within(a, span_from(b, 1), slips - 1) ||
	    is_within(span_from(a, 1), span_from(b, 1), slips - 1) ||
	    (same_letter(a, 0, b, 1) && same_letter(a, 1, b, 0) &&
	        is_within(span_from(a, 2), span_from(b, 2), slips - 1));
}

void
nearest_consider(struct nearest *nearest, const char *word)
{
	struct span typed = nearest->typed;
	size_t allowed = typed.len > SHORT_WORD_BYTES ? MAX_SLIPS : 1, slips = 0;

	while (slips <= allowed && !is_within(typed, span_of(word), slips))
		slips++;
	/* The start of a word is near too, though less so than any other. */
	if (slips > allowed &&
	    (typed.len < SHORTEST_START_BYTES || !span_starts_nocase(span_of(word), typed)))
		return;
	if (nearest->word == NULL || slips < nearest->slips) {
		nearest->word = word;
		nearest->slips = slips;
	}
}
