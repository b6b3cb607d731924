/* getbased_lab_context and getbased_section: the context as the app wrote it. */
#include "answer/caveats.h"
#include "answer/profile_data.h"
#include "getbased/mcp/page.h"
#include "sources/getbased/query/miss.h"
#include "sources/getbased/query/sections.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

#define MAX_OTHERS_NAMED 5

static int
lab_context(struct call *call)
{
	struct profile_data *data = profile_data_of_call(call, false);
	struct answer *answer = &call->answer;
	struct name_set sections = {0};

	if (data == NULL)
		return -1;
	buf_printf(&answer->heading, "Profile: %s\n\n", data->push.label);
	if (data->push.updated_at[0] != '\0')
		buf_printf(&answer->heading, "Updated: %s\n\n", data->push.updated_at);
	answer->heading_tells_origin = true;
	for (size_t i = 0; i < data->context.count; i++)
		name_set_add(&sections, data->context.blocks[i].name);
	log_sections(call, &sections);
	answer->body = data->context.text;
	if (answer->body.len == 0 && !data->record.partial)
		buf_add_text(&answer->notes,
		    "The context is empty. The user adds data in the getbased app.\n");
	return 0;
}

const struct tool getbased_lab_context = {
    .name = "getbased_lab_context",
    .title = "Whole health summary",
    .description = "The whole health summary. Large and personal: a last resort.",
    .params = {&profile_param, &page_param},
    .run = lab_context,
};

static size_t
count_header_lines(const struct context *context)
{
	size_t lines = 0;

	for (size_t i = 0; i < context->count; i++)
		if (context->blocks[i].kind == BLOCK_HEADER)
			lines += count_filled_lines(context->blocks[i].body);
	return lines;
}

static void
list_sections(struct call *call, const struct context *context)
{
	const struct block *header = context_block(context, BLOCK_HEADER, "header");

	buf_add_text(&call->answer.heading, "Available sections:\n\n");
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++)
		if (b->kind != BLOCK_HEADER || b == header)
			buf_printf(&call->answer.body, "%s  %.*s  (%zu lines)",
			    call->answer.body.len > 0 ? "\n" : "", SPAN_ARGS(b->label),
			    b == header ? count_header_lines(context)
			                : count_filled_lines(b->body));
	if (context->count == 0)
		buf_add_text(&call->answer.body, "  (none)");
}

static void
add_section(struct buf *out, const struct context *context, struct span name, bool with_label)
{
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		if (!section_is_named(b->name, name))
			continue;
		buf_add_text(out, out->len > 0 ? "\n\n" : "");
		if (with_label)
			buf_printf(out, "[%.*s]\n\n", SPAN_ARGS(b->label));
		with_label = false;
		buf_add_span(out, b->body);
	}
}

/* A category as written says nothing of newer samples, or of the flags in other categories. */
static void
explain_categories(struct answer *answer, const struct record *record, const struct name_set *shown)
{
	struct ranking lines = {0};
	size_t flagged_outside = 0;

	for (const struct marker *m = record->markers; m < record->markers + record->count; m++) {
		if (name_set_has(shown, m->section))
			ranking_add_marker(&lines, m, 0, 0);
		else
			flagged_outside += status_is_flagged(marker_position(record, m));
	}
	caveats_add_for_lines(answer, record, &lines);
	caveats_add_flagged_outside(answer, flagged_outside, "this section");
}

static const struct block *
first_block(const struct context *context, struct span name)
{
	const struct block *block = context->blocks;

	while (!span_equal(block->name, name))
		block++;
	return block;
}

static int
section(struct call *call)
{
	struct profile_data *data = profile_data_of_call(call, false);
	struct span query = span_of(call_string(call, "section"));
	struct answer *answer = &call->answer;
	struct found_sections found;
	const struct block *first;

	if (data == NULL)
		return -1;
	if (query.len == 0) {
		list_sections(call, &data->context);
		return 0;
	}
	found = sections_find(&data->record, query, false);
	first = found.meant.count > 0 ? first_block(&data->context, found.meant.names[0]) : NULL;
	if ((first == NULL || first->lab) && record_parse(&data->record, &call->error) != 0)
		return -1;
	if (first == NULL)
		return miss_fail_section(&call->error, &data->record, query, false, found.withheld);
	buf_printf(&answer->heading, "[%.*s]\n\n", SPAN_ARGS(first->label));
	for (size_t i = 0; i < found.meant.count; i++)
		add_section(&answer->body, &data->context, found.meant.names[i], i > 0);
	for (size_t i = 0; i < found.others.count && i < MAX_OTHERS_NAMED; i++)
		buf_printf(&answer->notes, "%s%.*s",
		    i > 0 ? ", " : "Other sections that match: ", SPAN_ARGS(found.others.names[i]));
	buf_add_text(&answer->notes, found.others.count > 0 ? ".\n" : "");
	if (first->lab)
		explain_categories(answer, &data->record, &found.meant);
	else if (first->kind == BLOCK_CRITICAL)
		caveats_add_app_notes(answer, &data->record, true);
	log_sections(call, &found.meant);
	return 0;
}

static int
complete_section(struct call *call)
{
	const struct profile_data *data = profile_data_of_call(call, false);

	if (data == NULL)
		return -1;
	context_add_names(&call->answer.body, &data->context);
	return 0;
}

static const struct completer section_completer = {complete_section, &getbased_section};

const struct tool getbased_section = {
    .name = "getbased_section",
    .title = "One section",
    .description = "One section of the health summary as written, such as lipids, supplements, "
                   "goals, diet or genetics. With no section, lists them all.",
    .params = {PARAM(.name = "section", .description = "Its name, or a word of its title.",
                   .completer = &section_completer),
        &profile_param, &page_param},
    .run = section,
};
