/*
 * `getbased-mcp hook`: what a client runs by itself, so that the model cannot skip it. Each hook is
 * run as a tool, which gives it the policy and the log. Of the event only two names are used.
 */
#include "client.h"
#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/stream.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/page.h"

/* A client may let a hook pass that it had to stop, so we give up well within its 10 seconds. */
#define HOOK_MS 8000
#define INPUT_MS 3000
#define INPUT_MAX_BYTES ((size_t)32 << 20)
#define TOOL_NAME_MAX_BYTES 128
#define CUT_ADVICE "The memory is cut here. agentkeys_memory_get gives the rest."

struct hook {
	const char *option; /* the value of the hook's one option */
	int64_t started_ms;
	struct runner runner;
	cJSON *event;
	struct buf answer; /* a JSON object that is still open */
	struct error error;
};

/* The call for one namespace of `hook memory`. A tool's function finds the rest through it. */
struct memory_call {
	struct call call;
	struct span earlier; /* what the namespaces before it gave */
};

/* No input at all, as from a person who tries a hook, is an event with no names. */
static int
read_event(struct hook *hook)
{
	struct line_reader reader = {.fd = FD_IN, .limit = INPUT_MAX_BYTES};
	enum line_status status = fd_is_terminal(FD_IN) ? LINE_END : LINE_READ;
	struct buf text = {0};
	struct span line;
	bool understood;

	while (status == LINE_READ && text.len <= INPUT_MAX_BYTES) {
		int64_t left = hook->started_ms + INPUT_MS - clock_monotonic_ms();

		status = left > 0 ? line_read(&reader, (int)left, &line) : LINE_TIMED_OUT;
		if (status == LINE_READ) {
			buf_add_span(&text, line);
			buf_add_char(&text, '\n');
		}
	}
	line = utf8_trim(buf_span(&text));
	understood = status == LINE_END &&
	    (line.len == 0 ||
	        (json_parse(line, JSON_LENIENT, &hook->event) == JSON_OK &&
	            cJSON_IsObject(hook->event)));
	line_reader_free(&reader);
	if (understood)
		return 0;
	return fail(&hook->error, ERR_ARGUMENT,
	    "The hook's input was not one JSON object of up to %zu MiB that ended within %d "
	    "seconds. The user must check the client's hook settings.",
	    INPUT_MAX_BYTES >> 20, INPUT_MS / 1000);
}

/* The namespace may be empty. */
static int
run_as_tool(struct hook *hook, struct call *call, const struct tool *tool, struct span namespace)
{
	const char *host_tool = json_get_string(hook->event, "tool_name");
	struct buf text = {0};
	cJSON *arguments = NULL;
	int r;

	*call = call_on(&hook->runner);
	call->client = "hook";
	if (span_is_word(span_of(host_tool), "_-.:/", TOOL_NAME_MAX_BYTES))
		json_put_string(&call->log_members, "host_tool", host_tool);
	/* As if a client had been waiting so long that only our time is left. */
	call->received_ms = hook->started_ms + HOOK_MS - CALL_MAX_SECONDS * INT64_C(1000);

	json_begin_object(&text, NULL);
	if (namespace.len > 0)
		json_put_span(&text, "namespace", namespace);
	json_end_object(&text);
	(void)json_parse(buf_span(&text), JSON_LENIENT, &arguments);
	r = call_run(call, tool, arguments);
	hook->error = call->error;
	return r;
}

static int
check_grant(struct agentkeys *agent)
{
	const char *namespace = call_string(agent->call, "namespace");

	return namespace != NULL ? agentkeys_get_cap(agent, ROUTE_READ_CAP, namespace)
	                         : agentkeys_sign_in(agent);
}

static int
run_check(struct call *call)
{
	return agentkeys_run(call, check_grant);
}

/* The answer has the earlier namespaces too, so that all of them together keep to one page. */
static int
run_memory(struct call *call)
{
	struct span earlier = ((struct memory_call *)call)->earlier;
	struct answer *answer = &call->answer;
	struct buf all = {0};

	if (agentkeys_run(call, agentkeys_read_memory) != 0)
		return -1;
	if (answer->body.len == 0)
		return 0;
	buf_add_span(&all, earlier);
	if (earlier.len > 0)
		buf_add_text(&all, span_ends(earlier, "\n") ? "\n" : "\n\n");
	buf_add_buf(&all, &answer->heading);
	buf_add_buf(&all, &answer->body);
	*answer = (struct answer){.body = all, .if_cut = CUT_ADVICE};
	return 0;
}

static int
run_nothing(struct call *call)
{
	(void)call;
	return 0;
}

static const struct tool check_tool = {.name = "hook_check",
    .params = {PARAM(.name = "namespace", .verbatim = true)},
    .run = run_check};
static const struct tool audit_tool = {.name = "hook", .run = run_nothing};

static int
check(struct hook *hook)
{
	struct call call;

	return run_as_tool(hook, &call, &check_tool, span_of(hook->option));
}

static int
audit(struct hook *hook)
{
	struct call call;

	return run_as_tool(hook, &call, &audit_tool, SPAN(""));
}

static void
put_context(struct hook *hook, const struct buf *text)
{
	struct span event = span_of(json_get_string(hook->event, "hook_event_name"));
	struct buf *out = &hook->answer;

	if (span_is(event, "SessionStart") || span_is(event, "UserPromptSubmit")) {
		json_begin_object(out, "hookSpecificOutput");
		json_put_span(out, "hookEventName", event);
		json_put_span(out, "additionalContext", buf_span(text));
		json_end_object(out);
	} else {
		json_put_span(out, "context", buf_span(text));
	}
}

static int
memory(struct hook *hook)
{
	/* Under the name of the tool that gives the same, so that denying one denies both. */
	const struct tool tool = {.name = agentkeys_memory_get.name,
	    .params = {agentkeys_memory_get.params[0]},
	    .run = run_memory};
	struct span rest = span_of(hook->option), namespace;
	struct buf text = {0};
	bool is_full = false;

	while (!is_full && name_list_next(&rest, &namespace)) {
		struct memory_call next = {.earlier = buf_span(&text)};

		if (run_as_tool(hook, &next.call, &tool, namespace) != 0) {
			print_warning("The namespace %.*s was skipped. %s",
			    SPAN_ARGS(showable_span(namespace)), next.call.error.message);
		} else if (next.call.text.len > 0) {
			text = next.call.text;
			is_full =
			    span_find(buf_span(&text), SPAN(CUT_ADVICE "]")) != SPAN_NOT_FOUND;
		}
	}
	if (text.len > 0)
		put_context(hook, &text);
	return 0;
}

static const struct kind {
	const char *name, *option;
	bool needs_option, blocks;
	int (*run)(struct hook *hook);
} kinds[] = {
    {.name = "check", .option = "namespace", .blocks = true, .run = check},
    {.name = "memory", .option = "namespaces", .needs_option = true, .run = memory},
    {.name = "audit", .run = audit},
};

static int
run_hook(const struct kind *kind, const char *option)
{
	struct hook hook = {.option = option, .started_ms = clock_monotonic_ms()};
	int r = read_event(&hook), code = EXIT_DONE;

	json_begin_object(&hook.answer, NULL);
	if (r != 0 && !kind->blocks)
		print_warning("%s", hook.error.message);
	hook.runner = runner_open();
	if (r == 0 || !kind->blocks)
		r = kind->run(&hook);
	buf_add_text(&hook.answer, "}\n");
	if (r != 0 && kind->blocks) {
		code = agentkeys_hook_block(hook.error.message);
	} else {
		if (r != 0)
			print_warning("%s", hook.error.message);
		(void)fd_write_all(FD_OUT, buf_span(&hook.answer));
	}
	runner_close(&hook.runner);
	return code;
}

static int
read_option(const char **option, const struct kind *kind, const struct invocation *invocation,
    struct error *err)
{
	for (const struct kind *other = kinds; other < kinds + COUNT_OF(kinds); other++)
		if (other != kind && other->option != NULL &&
		    option_value(invocation, other->option) != NULL)
			return fail(err, ERR_ARGUMENT, "--%s is only for `hook %s`.", other->option,
			    other->name);
	*option = kind->option != NULL ? option_value(invocation, kind->option) : NULL;
	/* An empty one, as from a variable that is not set, must not weaken the check. */
	if ((*option != NULL || kind->needs_option) && utf8_trim(span_of(*option)).len == 0)
		return fail(err, ERR_ARGUMENT, "`hook %s` needs a name after --%s.", kind->name,
		    kind->option);
	return 0;
}

int
agentkeys_hook(const struct invocation *invocation)
{
	const struct kind *kind = NULL;
	const char *option = NULL;
	struct error err;

	for (size_t i = 0; i < COUNT_OF(kinds); i++)
		if (span_is(span_of(invocation->operands[0]), kinds[i].name))
			kind = &kinds[i];
	if (kind == NULL)
		return usage_error(invocation, "The hooks are check, memory and audit.");
	if (kind->blocks)
		agentkeys_hook_block_on_exhaustion();
	if (read_option(&option, kind, invocation, &err) != 0)
		return usage_error(invocation, "%s", err.message);
	return run_hook(kind, option);
}
