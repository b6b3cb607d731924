/* Keeps the therapies that a query names, or all if it names none. */
#include "therapy_choice.h"

#include "getbased/base/mem.h"

struct therapy_choice
therapies_choose(const struct therapies *all, struct matches *matches)
{
	struct therapy_choice choice = {
	    mem_calloc(all->count, sizeof(const struct therapy *)), 0, false};
	bool only_a_marker = matches->term_count == 1 && matches->terms->found;

	for (size_t i = 0; !only_a_marker && i < all->count; i++) {
		bool named = false;

		for (size_t at = 0; at < matches->term_count; at++)
			if (term_names_therapy(matches->terms[at].text, &all->items[i]))
				named = matches->terms[at].found = true;
		if (named)
			choice.items[choice.count++] = &all->items[i];
	}
	choice.named = choice.count > 0;
	for (size_t i = 0; !choice.named && i < all->count; i++)
		choice.items[choice.count++] = &all->items[i];
	return choice;
}
