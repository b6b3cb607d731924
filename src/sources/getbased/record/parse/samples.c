/* labSampleResults: the values of a marker that was measured twice on one day. */
#include <stdlib.h>

#include "getbased/base/mem.h"
#include "sections.h"
#include "sources/getbased/record/decimal.h"

#define ID_MAX_BYTES 96
#define KEY_MAX_BYTES 200

bool
sample_take_start(struct span *rest, struct sample *sample)
{
	return span_skip(rest, "- ") && when_take_date(rest, &sample->when) &&
	    span_skip(rest, " [sample ") && span_next(rest, ']', &sample->id) &&
	    span_is_word(sample->id, "_-", ID_MAX_BYTES) && span_skip(rest, ": ");
}

/* Takes " (CATEGORY.KEY" off the end of text. */
static bool
chop_key(struct span *text, struct span *category)
{
	for (size_t len = 1; len + 2 < text->len && len <= KEY_MAX_BYTES; len++) {
		struct span key = span_from(*text, text->len - len);
		struct span name = span_head(*text, text->len - len);

		if (!span_chop(&name, " ("))
			continue;
		if (!span_is_word(key, "_.-", KEY_MAX_BYTES) || !span_next(&key, '.', category) ||
		    key.len == 0)
			return false;
		*text = name;
		return true;
	}
	return false;
}

bool
sample_take_result(struct span *rest, struct sample *sample)
{
	struct span after = *rest;
	size_t step;

	do {
		if ((step = span_find(after, SPAN("): "))) == SPAN_NOT_FOUND)
			return false;
		sample->name = span_head(*rest, rest->len - after.len + step);
		after = span_from(after, step + 3);
	} while (!chop_key(&sample->name, &sample->category));
	if (!decimal_take(&after, &sample->value))
		return false;
	sample->unit = span_head(after, span_find(after, SPAN("; ")));
	after = span_from(after, sample->unit.len);
	sample->written = span_head(*rest, rest->len - after.len);
	span_skip(&after, "; ");
	*rest = after;
	return (sample->unit.len == 0 || span_skip(&sample->unit, " ")) &&
	    span_find(sample->unit, SPAN(": ")) == SPAN_NOT_FOUND;
}

static void
read_line(struct record *record, const struct block *block, struct span line)
{
	size_t before = record->sample_count;
	struct sample sample = {0};
	struct span rest = line;
	bool read = sample_take_start(&rest, &sample);

	while (read && rest.len > 0 && (read = sample_take_result(&rest, &sample)))
		*mem_append(record->samples, record->sample_count) = sample;
	if (read)
		return;
	record->sample_count = before;
	record->unparsed_count++;
	/* Any word of it may be a marker's name. */
	record->markers[record->count++] = (struct marker){block, block->name, line, .name = line};
}

static int
compare_subjects(struct span name, struct span unit, const struct marker *marker)
{
	int order = name_compare(name, marker->name);

	return order != 0 ? order : name_compare(unit, marker->unit);
}

static int
compare_markers(const void *first, const void *second)
{
	const struct marker *a = *(const struct marker *const *)first;
	const struct marker *b = *(const struct marker *const *)second;
	int order = compare_subjects(a->name, a->unit, b);

	return order != 0 ? order : name_compare(a->section, b->section);
}

static int
compare_kinds(const struct sample *a, const struct sample *b)
{
	int order = name_compare(a->name, b->name);

	order = order != 0 ? order : name_compare(a->unit, b->unit);
	return order != 0 ? order : name_compare(a->category, b->category);
}

static int
compare_samples(const void *first, const void *second)
{
	const struct sample *a = first, *b = second;
	int order = compare_kinds(a, b);

	if (order == 0 && a->when.first != b->when.first)
		return a->when.first < b->when.first ? -1 : 1;
	return order != 0
	    ? order
	    : (a->written.data > b->written.data) - (a->written.data < b->written.data);
}

/* The first of the sorted lines that is not before the sample's name, unit and that category. */
static size_t
first_not_before(
    struct marker **lines, size_t count, const struct sample *sample, struct span category)
{
	size_t low = 0, high = count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;
		int order = compare_subjects(sample->name, sample->unit, lines[middle]);

		if ((order != 0 ? order : name_compare(category, lines[middle]->section)) > 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool
is_line_of(struct marker **lines, size_t count, size_t at, const struct sample *sample)
{
	return at < count && compare_subjects(sample->name, sample->unit, lines[at]) == 0;
}

/*
 * The line with the sample's name and unit in its category or, as the user may have moved it, the
 * only one elsewhere.
 */
static struct marker *
find_line(struct marker **lines, size_t count, const struct sample *sample)
{
	size_t at = first_not_before(lines, count, sample, sample->category);

	if (is_line_of(lines, count, at, sample) &&
	    span_equal(lines[at]->section, sample->category))
		return lines[at];
	at = first_not_before(lines, count, sample, SPAN(""));
	return is_line_of(lines, count, at, sample) && !is_line_of(lines, count, at + 1, sample)
	    ? lines[at]
	    : NULL;
}

static size_t
run_length(const struct record *record, size_t start)
{
	size_t end = start + 1;

	while (end < record->sample_count &&
	    compare_kinds(&record->samples[start], &record->samples[end]) == 0)
		end++;
	return end - start;
}

/* Gives each run of samples to its line, and marks the runs that have none. */
static void
join_lines(struct record *record)
{
	struct marker **lines = mem_calloc(record->count + 1, sizeof(struct marker *)), *line;
	size_t count = 0;

	for (size_t i = 0; i < record->count; i++)
		if (record->markers[i].parsed)
			lines[count++] = &record->markers[i];
	qsort(lines, count, sizeof(struct marker *), compare_markers);
	for (size_t i = 0, run; i < record->sample_count; i += run) {
		run = run_length(record, i);
		line = find_line(lines, count, &record->samples[i]);
		if (line == NULL || line->sample_count > 0)
			continue;
		line->samples = &record->samples[i];
		line->sample_count = run;
		record->samples[i].joined = true;
	}
	mem_free(lines);
}

void
samples_parse(struct record *record)
{
	const struct block *block = context_block(record->context, BLOCK_SECTION, SAMPLES_SECTION);
	struct span rest = context_section(record->context, SAMPLES_SECTION), line;

	/* The first line is advice to the model. */
	for (bool first = true; span_next_line(&rest, &line); first = false)
		if (span_trim(line).len > 0 && (!first || span_starts(line, "- ")))
			read_line(record, block, line);
	if (record->sample_count == 0)
		return;
	qsort(record->samples, record->sample_count, sizeof(*record->samples), compare_samples);
	join_lines(record);
	record->markers = mem_realloc(
	    record->markers, (record->count + record->sample_count) * sizeof(*record->markers));
	for (size_t i = 0; i < record->sample_count; i += run_length(record, i)) {
		const struct sample *s = &record->samples[i];

		if (!s->joined)
			record->markers[record->count++] =
			    (struct marker){block, s->category, s->written, s->name, .parsed = true,
			        .unit = s->unit, .rating.status = STATUS_UNRATED, .samples = s,
			        .sample_count = run_length(record, i)};
	}
}
