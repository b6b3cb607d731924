/*
 * The hidden command completions, which the shells' scripts call. It prints the commands, or what
 * one command takes, from the tables. Each line has three fields between tabs:
 *
 *	-		--source	Ask for another source's settings
 *	--source	ursalock
 *
 * The first is the option that the word follows, or "-". The word is "-" for a value that cannot
 * be completed, and "FILE" for a file's name.
 */
#include "commands.h"
#include "getbased/connect/connect.h"
#include "getbased/mcp/policy.h"
#include "sources.h"

static void
add_tool_names(struct strings *words)
{
	struct settings *settings = settings_new();
	struct policy policy;

	policy_load_for_listing(&policy, settings);
	for (struct tool_cursor at = {all_sources, NULL}; policy_next_tool(&policy, &at);)
		strings_add(words, span_of((*at.tool)->name));
	settings_free(settings);
}

/* Returns the words that a placeholder of the help stands for, such as CLIENT or us|si. */
static struct strings
choices_of(struct span placeholder)
{
	const struct client *client;
	struct strings words = {0};

	if (span_is(placeholder, "CLIENT") || span_is(placeholder, "[CLIENT]")) {
		for (size_t i = 0; (client = client_at(i)) != NULL; i++)
			strings_add(&words, span_of(client->name));
	} else if (span_is(placeholder, "SOURCE")) {
		for (const struct source *const *source = all_sources; *source != NULL; source++)
			if (source_can_connect(*source))
				strings_add(&words, span_of((*source)->name));
	} else if (span_starts(placeholder, "<tool>")) {
		add_tool_names(&words);
	} else if (span_is(placeholder, "FILE") ||
	    span_find(placeholder, SPAN("|")) != SPAN_NOT_FOUND) {
		for (struct span word; span_next(&placeholder, '|', &word);)
			strings_add(&words, word);
	}
	return words;
}

static void
add_command(struct buf *out, const struct command *command)
{
	struct strings words = choices_of(span_of(command->operands));

	for (size_t i = 0; i < words.count; i++)
		buf_printf(out, "-\t%s\t\n", words.items[i]);
	for (const struct command_option *option = command->options;
	     option < command->options + COMMAND_MAX_OPTIONS && option->name != NULL; option++) {
		buf_printf(out, "-\t--%s\t%s\n", option->name, option->help);
		words = choices_of(span_of(option->value));
		if (option->value != NULL && words.count == 0)
			strings_add(&words, SPAN("-"));
		for (size_t i = 0; i < words.count; i++)
			buf_printf(out, "--%s\t%s\t\n", option->name, words.items[i]);
	}
}

static int
print_completions(const struct invocation *invocation)
{
	struct span name = span_of(invocation->operand_count > 0 ? invocation->operands[0] : NULL);
	struct buf out = {0};

	for (const struct command *const *row = invocation->program->commands; *row != NULL;
	     row++) {
		if (span_is(name, (*row)->name))
			add_command(&out, *row);
		else if ((name.len == 0 || span_is(name, "help")) && (*row)->summary != NULL)
			buf_printf(&out, "-\t%s\t%s\n", (*row)->name, (*row)->summary);
	}
	buf_add_text(&out, "-\t--help\tShow how it is used\n");
	if (name.len == 0)
		buf_add_text(&out, "-\t--version\tShow the version\n");
	return print_result(&out);
}

const struct command completions_command = {
    .name = "completions",
    .operands = "[COMMAND]",
    .details = "The shells' completion scripts call this for the words that they offer.",
    .max_operands = 1,
    .run = print_completions,
};
