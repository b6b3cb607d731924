/* The command call: runs one tool, as a client would, and prints its answer. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/server.h"
#include "sources.h"

/* Every value goes as text; the tool's row says which are numbers or objects. */
static int
read_arguments(const struct invocation *invocation, cJSON *arguments)
{
	for (size_t i = 1; i < invocation->operand_count; i++) {
		char *name = invocation->operands[i], *value = strchr(name, '=');

		if (value == NULL || value == name || !utf8_valid(span_of(name)))
			return usage_error(invocation,
			    "Write each argument as name=value in UTF-8, "
			    "with quotes around any spaces.");
		*value++ = '\0';
		if (json_get(arguments, name) != NULL)
			return usage_error(
			    invocation, "The argument %s is given twice.", showable_word(name));
		if (cJSON_AddStringToObject(arguments, name, value) == NULL)
			mem_exhausted();
	}
	return EXIT_DONE;
}

static int
print_answer(struct call *call, bool as_json)
{
	struct buf out = {0};

	if (as_json) {
		json_begin_object(&out, NULL);
		tools_put_result(&out, call, REVISION_NEWEST_LEGACY);
		json_end_object(&out);
	} else if (call->error.kind != call->reported) {
		return print_failure(&call->error);
	} else if (call->display.len > 0) {
		return fd_write_all(FD_OUT, buf_span(&call->display)) == 0 ? EXIT_DONE
		                                                           : EXIT_FAILED;
	} else {
		buf_add_buf(&out, &call->text);
	}
	if (!span_ends(buf_span(&out), "\n"))
		buf_add_char(&out, '\n');
	return print_result(&out);
}

static int
run_tool(const struct invocation *invocation, const struct runner *runner, cJSON *arguments)
{
	const char *name = invocation->operands[0];
	const struct tool *tool = sources_find_tool(all_sources, runner->settings, name);
	bool as_json = option_value(invocation, "json") != NULL;
	struct call call = call_on(runner);
	int code, r;

	if (tool == NULL) {
		struct buf suggestion = {0};

		tools_add_suggestion(&suggestion, all_sources, runner->settings, name);
		return usage_error(invocation,
		    "There is no tool %s.%s `getbased-mcp tools` lists them.", showable_word(name),
		    buf_text(&suggestion));
	}
	if ((code = read_arguments(invocation, arguments)) != EXIT_DONE)
		return code;
	call.client = "shell";
	call.terminal = !as_json && fd_is_terminal(FD_OUT);
	call.colour = call.terminal && span_of(getenv("NO_COLOR")).len == 0 &&
	    !span_is(span_of(getenv("TERM")), "dumb");
	r = call_run(&call, tool, arguments);
	code = print_answer(&call, as_json);
	return r == 0 ? code : EXIT_FAILED;
}

static int
call_tool(const struct invocation *invocation)
{
	struct runner runner = runner_open();
	int code = run_tool(invocation, &runner, cJSON_CreateObject());

	runner_close(&runner);
	return code;
}

const struct command call_command = {
    .name = "call",
    .operands = "<tool> [name=value...]",
    .summary = "Run one tool and print its answer",
    .details = "`getbased-mcp tools` lists the tools and their arguments. For example:\n"
               "  getbased-mcp call getbased_section section=lipids",
    .min_operands = 1,
    .max_operands = 64,
    .options = {{"json", NULL, "Print the MCP result, with its structured form"}},
    .run = call_tool,
};
