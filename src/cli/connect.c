#include "commands.h"
#include "connection.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/prompt.h"
#include "getbased/base/print.h"

/* With no client named, the setup code names it. */
static int
take_setup(struct connection *c, const struct invocation *invocation)
{
	char *code = option_value(invocation, "setup");

	if (code != NULL && c->source_named)
		return usage_error(invocation, "Give --setup or --source, not both.");
	if ((code != NULL || (c->client == NULL && !c->source_named && prompt_possible())) &&
	    connection_read_setup(c, code) != 0)
		return print_failure(&c->error);
	if (c->client != NULL)
		return EXIT_DONE;
	return take_client(c, invocation, c->setup.client.len > 0 ? c->setup.client.data : NULL);
}

static int
connect_client(const struct invocation *invocation)
{
	struct connection c = {0};
	int status;

	if ((status = take_entry_options(&c, invocation)) == EXIT_DONE &&
	    (status = take_flags(&c, invocation)) == EXIT_DONE &&
	    (status = take_setup(&c, invocation)) == EXIT_DONE) {
		int r = connection_make(&c);

		if (r != 0)
			name_entry_options(&c);
		status = print_report(&c, r);
	}
	connection_free(&c);
	return status;
}

const struct command connect_command = {
    .name = "connect",
    .operands = "[CLIENT]",
    .summary = "Store your credentials and register with an AI client",
    .details =
        "Without --setup it uses the stored credentials, or asks. With no CLIENT it takes the\n"
        "setup code's; `getbased-mcp mcp-config` names them all. A later connect keeps\n"
        "the profile and the limits, and an empty value removes one.",
    .max_operands = CLIENT_NAME_MAX_WORDS,
    .options =
        {
            {"setup", "CODE", "The app's setup code or whole command; - reads stdin"},
            {"source", "NAME", "Ask for another source's settings, or read stdin"},
            {"no-verify", NULL, "Do not fetch and decrypt first"},
            {"dry-run", NULL, "Show the change, and make none"},
            ENTRY_OPTIONS,
        },
    .run = connect_client,
};
