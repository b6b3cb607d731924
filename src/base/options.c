/* Parses a command line by its table, and prints the help from the same table. */
#include "getbased/base/options.h"

#include <string.h>

#include "getbased/base/buf.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/text/nearest.h"

#define SHOWABLE_MAX_BYTES 28
#define SHOWABLE_MAX_DIGITS 4
#define OPTION_COLUMN 28

struct span
showable_span(struct span word)
{
	size_t unusual = 0;

	/* Names are mostly small letters; a piece of a token, key or payload is not. */
	for (size_t i = 0; i < word.len; i++)
		unusual += is_digit(word.data[i]) || to_lower(word.data[i]) != word.data[i];
	if (!span_is_word(word, "-_.*", SHOWABLE_MAX_BYTES) || unusual > SHOWABLE_MAX_DIGITS ||
	    span_find(word, SPAN("_v1_")) != SPAN_NOT_FOUND)
		return SPAN("(not shown)");
	return word;
}

const char *
showable_word(const char *word)
{
	return showable_span(span_of(word)).data;
}

int
usage_error(const struct invocation *invocation, const char *format, ...)
{
	struct buf text = {0};
	va_list args;

	va_start(args, format);
	buf_vprintf(&text, format, args);
	va_end(args);
	if (invocation->command != NULL && invocation->command->report_usage_error != NULL &&
	    invocation->command->report_usage_error(invocation, buf_text(&text)))
		return EXIT_USAGE;
	(void)print_format(FD_ERR, "Error: %s\nRun `%s%s%s --help` to see how it is used.\n",
	    buf_text(&text), invocation->program->name, invocation->command != NULL ? " " : "",
	    invocation->command != NULL ? invocation->command->name : "");
	return EXIT_USAGE;
}

static int
print_help(const struct buf *help)
{
	return print_span(FD_OUT, buf_span(help)) == 0 ? EXIT_DONE : EXIT_FAILED;
}

static int
program_help(const struct program *program)
{
	struct buf help = {0};

	buf_printf(&help, "%s\n\nUsage: %s <command> [options]\n\nCommands:\n", program->summary,
	    program->name);
	for (const struct command *const *row = program->commands; *row != NULL; row++) {
		if (*row == program->first_rare_command)
			buf_add_text(&help, "\nLess often needed:\n");
		if ((*row)->summary != NULL)
			buf_printf(&help, "  %-12s %s%s\n", (*row)->name, (*row)->summary,
			    *row == program->by_default ? " (the default)" : "");
	}
	buf_printf(&help,
	    "\n`%s <command> --help` says more, and --version gives the version.\n"
	    "Exit codes: 0 done, 1 failed, 2 wrong usage.\n",
	    program->name);
	return print_help(&help);
}

static size_t
option_count(const struct command *command)
{
	size_t count = 0;

	while (count < COMMAND_MAX_OPTIONS && command->options[count].name != NULL)
		count++;
	return count;
}

static int
command_help(const struct program *program, const struct command *command)
{
	size_t count = option_count(command);
	struct buf help = {0};

	if (command->summary != NULL)
		buf_printf(&help, "%s.\n\n", command->summary);
	buf_printf(&help, "Usage: %s %s", program->name, command->name);
	if (command->operands != NULL)
		buf_printf(&help, " %s", command->operands);
	buf_add_text(&help, count > 0 ? " [options]\n\nOptions:\n" : "\n");
	for (const struct command_option *row = command->options; row < command->options + count;
	     row++) {
		if (span_is(span_of(command->first_rare_option), row->name))
			buf_add_text(&help, "\nLess often needed:\n");
		buf_printf(&help, "  --%s %-*s %s\n", row->name,
		    OPTION_COLUMN - 6 - (int)strlen(row->name),
		    row->value != NULL ? row->value : "", row->help);
	}
	if (command->details != NULL)
		buf_printf(&help, "\n%s\n", command->details);
	return print_help(&help);
}

static int
option_index(const struct command *command, const char *name)
{
	for (size_t i = 0; i < option_count(command); i++)
		if (strcmp(command->options[i].name, name) == 0)
			return (int)i;
	return -1;
}

char *
option_value(const struct invocation *invocation, const char *name)
{
	int index = option_index(invocation->command, name);

	return index >= 0 ? invocation->values[index] : NULL;
}

/* Says where a secret belongs if the word holds one, and whether it does. */
static bool
advise_on_secret(const struct invocation *invocation, const char *word)
{
	const struct program *program = invocation->program;

	if (program->secret_prefix == NULL ||
	    span_find(span_of(word), span_of(program->secret_prefix)) == SPAN_NOT_FOUND)
		return false;
	(void)usage_error(invocation, "%s", program->secret_advice);
	return true;
}

/* Names the nearest of the command's options, or with no command, of the commands. */
static int
unknown_word(const struct invocation *invocation, const char *word)
{
	const struct program *program = invocation->program;
	const struct command *command = invocation->command;
	struct nearest nearest = {.typed = span_of(word + strspn(word, "-"))};
	const char *kind = command != NULL ? "option" : "command";
	bool is_option;

	if (advise_on_secret(invocation, word))
		return EXIT_USAGE;
	for (size_t i = 0; command != NULL && i < option_count(command); i++)
		nearest_consider(&nearest, command->options[i].name);
	for (size_t i = 0; command == NULL && program->commands[i] != NULL; i++)
		nearest_consider(&nearest, program->commands[i]->name);
	nearest_consider(&nearest, "help");
	if (command == NULL)
		nearest_consider(&nearest, "version");
	if (nearest.word == NULL && command != NULL && command->operands != NULL)
		return usage_error(invocation, "There is no option %s. The form is: %s %s %s",
		    showable_word(word), program->name, command->name, command->operands);
	if (nearest.word == NULL)
		return usage_error(invocation, "There is no %s %s.%s", kind, showable_word(word),
		    command == NULL && program->first_step != NULL ? program->first_step : "");
	is_option = command != NULL || strcmp(nearest.word, "version") == 0;
	return usage_error(invocation, "There is no %s %s. Did you mean %s%s?", kind,
	    showable_word(word), is_option ? "--" : "", nearest.word);
}

/* Moves *next past the option and its value. */
static int
take_option(struct invocation *invocation, char ***next)
{
	char *word = *(*next)++, *value = strchr(word, '=');
	const struct command_option *option;
	int index;

	if (value != NULL)
		*value++ = '\0';
	if (word[1] != '-' || (index = option_index(invocation->command, word + 2)) < 0)
		return unknown_word(invocation, word);
	option = &invocation->command->options[index];
	if (invocation->values[index] != NULL)
		return usage_error(invocation, "--%s is given twice.%s", option->name,
		    span_is(span_of(option->value), "LIST")
		        ? " Give it once, with commas between the names."
		        : "");
	if (option->value == NULL && value != NULL)
		return usage_error(invocation, "--%s takes no value.", option->name);
	if (option->value != NULL && value == NULL) {
		if (**next == NULL || span_starts(span_of(**next), "--"))
			return usage_error(invocation, "--%s needs a value.", option->name);
		value = *(*next)++;
	}
	invocation->values[index] = value != NULL ? value : word;
	return EXIT_DONE;
}

static bool
asks_for_help(const char *word)
{
	return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

/* The operands are gathered at the front of words. */
static int
run_command(struct invocation *invocation, char **words)
{
	const struct command *command = invocation->command;
	bool options_ended = false;

	invocation->operands = words;
	while (*words != NULL) {
		if (options_ended || (*words)[0] != '-' || (*words)[1] == '\0')
			invocation->operands[invocation->operand_count++] = *words++;
		else if (asks_for_help(*words))
			return command_help(invocation->program, command);
		else if ((options_ended = strcmp(*words, "--") == 0))
			words++;
		else if (take_option(invocation, &words) != EXIT_DONE)
			return EXIT_USAGE;
	}
	if (invocation->operand_count < command->min_operands)
		return usage_error(invocation, "%s needs %s.", command->name, command->operands);
	if (invocation->operand_count <= command->max_operands)
		return command->run(invocation);
	for (size_t i = 0; i < invocation->operand_count; i++)
		if (advise_on_secret(invocation, invocation->operands[i]))
			return EXIT_USAGE;
	return usage_error(invocation, "%s was given more words than it takes.", command->name);
}

static const struct command *
find_command(const struct program *program, const char *name)
{
	const struct command *const *row = program->commands;

	while (*row != NULL && strcmp((*row)->name, name) != 0)
		row++;
	return *row;
}

int
program_run(const struct program *program, int argc, char **argv)
{
	struct invocation invocation = {.program = program, .command = program->by_default};

	if (argc < 2 && invocation.command != NULL)
		return run_command(&invocation, argv + argc);
	if (argc < 2 || asks_for_help(argv[1]) || strcmp(argv[1], "help") == 0) {
		invocation.command = argc > 2 ? find_command(program, argv[2]) : NULL;
		return invocation.command != NULL ? command_help(program, invocation.command)
		                                  : program_help(program);
	}
	if (strcmp(argv[1], "--version") == 0)
		return print_format(FD_OUT, "%s " GETBASED_VERSION "\n", program->name) == 0
		    ? EXIT_DONE
		    : EXIT_FAILED;
	if ((invocation.command = find_command(program, argv[1])) == NULL)
		return unknown_word(&invocation, argv[1]);
	return run_command(&invocation, argv + 2);
}
