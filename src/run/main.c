/* getbased-run: gives a command a placeholder and a loopback address in place of a secret. */
#include <string.h>

#include "child.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "server.h"
#include "sources.h"

#define USAGE "Usage: getbased-run [--service NAME]... -- COMMAND [ARG]...\n"

static const char help[] = USAGE
    "\n"
    "Runs a command that uses your services without being given their secrets. For each service\n"
    "with an \"env\" line in ~/.config/getbased/services, it gets a loopback address and a\n"
    "placeholder. Requests to that address are checked against the service's rules and get the\n"
    "secret, and replies lose it. This is no sandbox.\n"
    "\n"
    "  --service NAME  Serve only this one; may be repeated\n"
    "  --help          Show this text\n"
    "  --version       Show the version\n"
    "\n"
    "The exit code is the command's.\n";

/* Returns the command, or NULL for wrong usage. */
static char **
read_options(char **words, struct buf *names)
{
	for (; *words != NULL && strcmp(*words, "--") != 0; words++) {
		struct span name = span_of(*words);

		if (span_is(name, "--service") && words[1] != NULL)
			name = span_of(*++words);
		else if (!span_skip(&name, "--service="))
			return NULL;
		if (name.len == 0 || span_is(name, "--"))
			return NULL;
		buf_printf(names, "%.*s,", SPAN_ARGS(name));
	}
	return *words != NULL && words[1] != NULL ? words + 1 : NULL;
}

static int
run(char **command, struct span names)
{
	struct MHD_Daemon *server;
	struct grants grants = {0};
	struct buf variables = {0};
	struct error err;
	int code;

	if (grants_make(&grants, names, &err) != 0 || run_hold_signals(&err) != 0 ||
	    (server = run_server_start(&grants, &err)) == NULL)
		return print_failure(&err);
	grants_add_variables(&variables, &grants);
	code = run_child(command, buf_span(&variables));
	run_server_stop(server);
	return code;
}

static int
run_program(int argc, char **argv)
{
	struct span only = span_of(argc == 2 ? argv[1] : NULL);
	struct buf names = {0};
	char **command;
	struct error err;

	if (process_start(&err) != 0)
		return print_failure(&err);
	run_sources_start();
	if (span_is(only, "--help") || span_is(only, "-h"))
		return print_span(FD_OUT, span_of(help)) == 0 ? EXIT_DONE : EXIT_FAILED;
	if (span_is(only, "--version"))
		return print_span(FD_OUT, SPAN("getbased-run " GETBASED_VERSION "\n")) == 0
		    ? EXIT_DONE
		    : EXIT_FAILED;
	if (argc > 0 && (command = read_options(argv + 1, &names)) != NULL)
		return run(command, buf_span(&names));
	(void)print_span(FD_ERR, SPAN(USAGE "Run `getbased-run --help` for more.\n"));
	return EXIT_USAGE;
}

int
main(int argc, char **argv)
{
	struct mem_scope memory = {0};
	int code;

	mem_enter(&memory);
	code = run_program(argc, argv);
	mem_release(&memory);
	return code;
}
