/* Parses the user's own diagnoses: "- Hashimoto's thyroiditis (moderate, since 2016)". */
#include "getbased/base/mem.h"
#include "sections.h"

static const char *const detail_words[] = {"major", "severe", "moderate", "mild", "minor", "active",
    "controlled", "resolved", "in remission", "remission", "since "};

static bool
has(struct span text, const char *word)
{
	return span_find(text, span_of(word)) != SPAN_NOT_FOUND;
}

/* A name may end in a bracket of its own, as "Reflux (GERD)" does. */
static struct diagnosis
parse_line(struct span text)
{
	struct diagnosis diagnosis = {.name = text};
	size_t open = text.len;
	struct span inside;

	while (open > 0 && !span_starts(span_from(text, open), " ("))
		open--;
	inside = span_from(text, open + 2);
	if (open == 0 || !span_chop(&inside, ")"))
		return diagnosis;
	for (size_t i = 0; i < COUNT_OF(detail_words); i++)
		if (span_starts(inside, detail_words[i]))
			return (struct diagnosis){span_head(text, open), inside,
			    has(inside, "resolved") || has(inside, "remission")};
	return diagnosis;
}

void
diagnoses_parse(struct record *record)
{
	struct span rest = context_section(record->context, "diagnoses"), line;

	/* The family's history and the user's notes follow the list, and have lists of their own.
	 */
	while (span_next_line(&rest, &line) && (span_skip(&line, "- ") || line.len == 0))
		if (span_trim(line).len > 0)
			*mem_append(record->diagnoses, record->diagnosis_count) =
			    parse_line(span_trim(line));
}
