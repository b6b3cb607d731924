/* Adds lists and entries to an answer. */
#include "getbased/mcp/answer.h"

#include "getbased/base/mem.h"

const struct answer_list answer_unparsed = {.key = "unparsed"};
const struct answer_list answer_long_notes = {.key = "notes"};

void
answer_add_list(struct answer *answer, const struct answer_list *list)
{
	if (list == &answer_unparsed || list == &answer_long_notes)
		return;
	for (size_t i = 0; i < answer->list_count; i++)
		if (answer->lists[i] == list)
			return;
	answer->lists =
	    mem_extend(answer->lists, answer->list_count, sizeof(const struct answer_list *));
	answer->lists[answer->list_count++] = list;
}

struct answer_entry *
answer_add_entry(struct answer *answer, const struct answer_list *list)
{
	struct answer_entry *entry = mem_calloc(1, sizeof(*entry));

	answer_add_list(answer, list);
	entry->list = list;
	answer->entries =
	    mem_extend(answer->entries, answer->entry_count, sizeof(struct answer_entry *));
	answer->entries[answer->entry_count++] = entry;
	return entry;
}

void
answer_add_text(struct answer *answer, const struct answer_list *list, struct span text)
{
	if (text.len > 0)
		buf_add_span(&answer_add_entry(answer, list)->forms.text, text);
}
