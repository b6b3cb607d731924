/* getbased_lab_context and getbased_section: the context as the app wrote it. */
#include "getbased/mcp/page.h"
#include "lab_answer.h"
#include "sources/getbased/query/sections.h"
#include "sources/getbased/wire/profiles.h"
#include "tools.h"

static int
answer_whole(struct call *call, const struct profile_data *data)
{
	buf_printf(&call->heading, "Profile: %s\n\n", data->push.profile);
	if (data->push.updated_at[0] != '\0')
		buf_printf(&call->heading, "Updated: %s\n\n", data->push.updated_at);
	buf_add_buf(&call->text, &data->context.text);
	if (call->text.len == 0 && !data->record.partial)
		buf_add_text(&call->footer,
		    "The context is empty. The user adds data in the getbased app.\n");
	/* On a single page, the heading and the header line say all that the footer would. */
	else if (call->footer.len == data->origin.len &&
	    call->heading.len + call->text.len <= call->page_bytes)
		buf_truncate(&call->footer, 0);
	return 0;
}

static int
lab_context(struct call *call)
{
	return reading_answer_as_written(call, answer_whole);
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

	buf_add_text(&call->heading, "Available sections:\n\n");
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++)
		if (b->kind != BLOCK_HEADER || b == header)
			buf_printf(&call->text, "%s  %.*s  (%zu lines)",
			    call->text.len > 0 ? "\n" : "", SPAN_ARGS(b->label),
			    b == header ? count_header_lines(context)
			                : count_filled_lines(b->body));
	if (context->count == 0)
		buf_add_text(&call->text, "  (none)");
}

static int
answer_section(struct call *call, const struct profile_data *data)
{
	const struct context *context = &data->context;
	const char *query = call_string(call, "section");
	const struct block *first;

	if (query == NULL) {
		list_sections(call, context);
		return 0;
	}
	if ((first = section_find(call, &data->record, query, false)) == NULL)
		return -1;
	buf_printf(&call->heading, "[%.*s]\n\n", SPAN_ARGS(first->label));
	for (const struct block *b = context->blocks; b < context->blocks + context->count; b++) {
		if (!section_is_named(b->name, first->name))
			continue;
		buf_add_text(&call->text, call->text.len > 0 ? "\n\n" : "");
		buf_add_span(&call->text, b->body);
	}
	/* Without them, an optimal range would read as the laboratory's own. */
	if (first->lab || first->kind == BLOCK_CRITICAL)
		app_notes_add(&call->footer, context, &(struct ranking){0});
	return 0;
}

static int
section(struct call *call)
{
	return reading_answer_as_written(call, answer_section);
}

static int
add_names(struct call *call, const struct profile_data *data)
{
	context_add_names(&call->answer.body, &data->context);
	return 0;
}

static int
complete_section(struct call *call)
{
	return reading_answer_as_written(call, add_names);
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
