/* Parses the header: who it is, the unit system, the day of the push and the draws. */
#include "header.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/text/date.h"
#include "getbased/base/text/utf8.h"
#include "when.h"

#define TODAY "today: "
#define UNIT_SYSTEM "unit system: "
#define AGED_DRAWS "dates with relative ages: "
#define FIELD_MAX_BYTES 40

static const char *const openings[] = {
    "Lab data for current profile (", "Lab data (", "Profile context ("};

static const struct {
	const char *name;
	enum unit_system system;
} systems[] = {{"SI", UNITS_SI}, {"International (SI)", UNITS_SI},
    {"Australia / New Zealand", UNITS_SI}, {"US conventional", UNITS_US},
    {"US (conventional)", UNITS_US}};

/* All of the line after the mark; empty if it has none. */
static struct span
after(struct span line, const char *mark)
{
	size_t at = span_find(line, span_of(mark));

	return at != SPAN_NOT_FOUND ? span_from(line, at + strlen(mark)) : SPAN("");
}

static struct span
field(struct span line, const char *mark)
{
	struct span rest = after(line, mark), value = SPAN("");

	span_next(&rest, ',', &value);
	return value.len <= FIELD_MAX_BYTES ? value : SPAN("");
}

static bool
take_draw(struct span *rest, struct header *header)
{
	const struct draw *last =
	    header->draw_count > 0 ? &header->draws[header->draw_count - 1] : NULL;
	struct when when;
	long age = 0;

	if (!when_take_date(rest, &when) || !when_is_day(&when))
		return false;
	if (header->local_day &&
	    !(span_skip(rest, " (") && when_take_age(rest, &age) && span_skip(rest, ")")))
		return false;
	if (last != NULL && (last->day >= when.first || last->age < age))
		return false;
	*mem_append(header->draws, header->draw_count) = (struct draw){when.text, when.first, age};
	return true;
}

/* A list that is not read to its end dates nothing: the missing draw might have fitted too. */
static void
read_draws(struct header *header)
{
	struct span rest = after(header->line, header->local_day ? AGED_DRAWS : "dates: ");
	bool read = true;

	if (!span_starts(rest, ")"))
		while ((read = take_draw(&rest, header)) && span_skip(&rest, ", "))
			continue;
	read = read && span_starts(rest, ")");
	if (!read)
		header->draw_count = 0;
	header->has_ages = header->local_day && read;
	header->known &= read || !header->local_day;
}

/* The sentence stands in or next to the header, before any block that holds the user's text. */
static bool
says_labs_are_off(const struct context *context)
{
	for (const struct block *b = context->blocks;
	     b < context->blocks + context->count && (b->tag == NO_TAG || b->header); b++)
		if (span_find(b->body, SPAN("Lab marker context is turned off")) != SPAN_NOT_FOUND)
			return true;
	return false;
}

void
header_read(struct header *header, const struct context *context)
{
	struct span rest, line;

	*header = (struct header){.labs_off = says_labs_are_off(context)};
	if (context->count == 0 || !context->blocks->header)
		return;
	rest = context->blocks->body;
	if (!span_next_line(&rest, &line))
		return;
	header->line = line;
	header->sex = field(line, "sex: ");
	header->age = field(line, ", age: ");
	header->units = field(line, UNIT_SYSTEM);
	header->dated = date_parse(span_head(after(line, TODAY), DATE_SIZE - 1), &header->today);
	header->local_day = span_find(line, SPAN(AGED_DRAWS)) != SPAN_NOT_FOUND;
	for (size_t i = 0; i < COUNT_OF(openings); i++)
		header->known |= header->dated && span_starts(utf8_trim(line), openings[i]);
	for (size_t i = 0; i < COUNT_OF(systems); i++)
		if (span_is(header->units, systems[i].name))
			header->system = systems[i].system;
	read_draws(header);
}

void
header_add_impersonal(struct buf *out, struct span line)
{
	size_t open = span_find(line, SPAN("(")), kept = span_find(line, SPAN(UNIT_SYSTEM));

	if (kept == SPAN_NOT_FOUND)
		kept = span_find(line, SPAN(TODAY));
	if (open < kept)
		buf_add_span(out, span_head(line, open + 1));
	for (struct span rest = span_from(line, kept), part; span_next(&rest, ',', &part);) {
		/* Wherever a later app may put them. */
		if (span_starts(part, " sex: ") || span_starts(part, " age: "))
			continue;
		buf_add_text(out, span_starts(part, " ") ? "," : "");
		buf_add_span(out, part);
	}
}

static size_t
count_while(const struct header *header, bool by_age, long limit)
{
	size_t low = 0, high = header->draw_count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;
		const struct draw *draw = &header->draws[middle];

		if (by_age ? draw->age > limit : draw->day < limit)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

size_t
draws_before(const struct header *header, long day)
{
	return count_while(header, false, day);
}

size_t
draws_older(const struct header *header, long age)
{
	return count_while(header, true, age);
}
