/* The command tools: lists the tools for a person, or as tools/list does. */
#include "commands.h"
#include "getbased/base/json/write.h"
#include "getbased/base/print.h"
#include "getbased/mcp/policy.h"
#include "getbased/mcp/server.h"
#include "sources.h"

#define WIDTH 80
#define NAME_COLUMN 24

/* Adds a paragraph to a line that already reaches the indent. */
static void
add_wrapped(struct buf *out, struct span text, int indent)
{
	size_t column = 0;

	for (struct span word; span_next(&text, ' ', &word); column += word.len) {
		if (column > 0 && (size_t)indent + column + 1 + word.len > WIDTH) {
			buf_printf(out, "\n%*s", indent, "");
			column = 0;
		} else if (column > 0) {
			buf_add_char(out, ' ');
			column++;
		}
		buf_add_span(out, word);
	}
	buf_add_char(out, '\n');
}

static void
add_param(struct buf *out, const struct param *param)
{
	struct buf text = {0};

	buf_printf(&text, "%s%s", param->required ? "Required. " : "", param->description);
	for (size_t i = 0; param->choices != NULL && param->choices[i] != NULL; i++)
		buf_printf(&text, "%s %s", i > 0 ? "," : " One of:", param->choices[i]);
	buf_printf(out, "    %-*s", NAME_COLUMN - 4, param->name);
	add_wrapped(out, buf_span(&text), NAME_COLUMN);
}

static void
add_tool(struct buf *out, const struct tool *tool)
{
	buf_printf(out, "%s%s\n  ", out->len > 0 ? "\n" : "", tool->name);
	add_wrapped(out, span_of(tool->description), 2);
	for (const struct param *const *param = tool->params; *param != NULL; param++)
		add_param(out, *param);
}

static int
list_tools(const struct invocation *invocation)
{
	struct runner runner = runner_open();
	struct buf out = {0};
	struct policy policy;

	if (option_value(invocation, "json") != NULL) {
		json_begin_object(&out, NULL);
		tools_put_list(&out, all_sources, runner.settings, REVISION_NEWEST_LEGACY);
		buf_add_text(&out, "}\n");
	} else {
		policy_load_for_listing(&policy, runner.settings);
		for (struct tool_cursor at = {all_sources, NULL}; policy_next_tool(&policy, &at);)
			add_tool(&out, *at.tool);
	}
	runner_close(&runner);
	return print_result(&out);
}

const struct command tools_command = {
    .name = "tools",
    .summary = "List the tools and their arguments",
    .options = {{"json", NULL, "Print them as tools/list does"}},
    .run = list_tools,
};
