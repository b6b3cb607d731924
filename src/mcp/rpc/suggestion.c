/* Finds the listed tool that a caller meant by a name that no tool has. */
#include "getbased/base/text/fold.h"
#include "getbased/base/text/nearest.h"
#include "getbased/mcp/policy.h"
#include "getbased/mcp/server.h"

#define NAME_MAX_BYTES 64
#define SHORTEST_STEM 4

static struct span
words_of(struct span text)
{
	struct buf split = {0}, words = {0};

	split_camel_case(&split, text);
	fold_words(&words, buf_span(&split));
	return buf_span(&words);
}

/* "marker" is in "markers". */
static bool
has_word(struct span words, struct span wanted)
{
	for (struct span word; span_next(&words, ' ', &word);)
		if (span_equal(word, wanted) ||
		    (wanted.len >= SHORTEST_STEM && span_starts_nocase(word, wanted)) ||
		    (word.len >= SHORTEST_STEM && span_starts_nocase(wanted, word)))
			return true;
	return false;
}

/* The source's own name does not count, since all of its tools start with it. */
static size_t
count_shared_words(struct span unknown, const struct source *source, const struct tool *tool)
{
	struct span name = words_of(span_of(tool->name));
	size_t count = 0;

	for (struct span word; span_next(&unknown, ' ', &word);)
		count += !span_is(word, source->name) && has_word(name, word);
	return count;
}

void
tools_add_suggestion(struct buf *out, const struct source *const *sources,
    struct settings *settings, const char *unknown)
{
	struct nearest misspelt = {.typed = span_head(span_of(unknown), NAME_MAX_BYTES)};
	struct span words = words_of(misspelt.typed);
	const char *most_alike = NULL;
	struct policy policy;
	size_t most = 0;

	policy_load_for_listing(&policy, settings);
	for (struct tool_cursor at = {sources, NULL}; policy_next_tool(&policy, &at);) {
		size_t shared = count_shared_words(words, *at.sources, *at.tool);

		nearest_consider(&misspelt, (*at.tool)->name);
		if (shared > most) {
			most = shared;
			most_alike = (*at.tool)->name;
		}
	}
	if (misspelt.word != NULL || most_alike != NULL)
		buf_printf(
		    out, " The nearest is %s.", misspelt.word != NULL ? misspelt.word : most_alike);
}
