/* The command connect. */
#include "commands.h"
#include "connect_flags.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/prompt.h"
#include "getbased/base/print.h"
#include "getbased/base/text/utf8.h"

/* `connect --profile ID --name NAME` needs no client, and then takes no flag for an entry. */
static bool
only_names_a_profile(const struct connect_request *request)
{
	return request->client == NULL && request->name != NULL && request->profile != NULL &&
	    request->options.count == 1 && request->withhold == NULL && request->share == NULL;
}

/* With no client named, the setup code names it. */
static int
read_setup(
    struct connect_request *request, struct setup *setup, const struct invocation *invocation)
{
	char *code = option_value(invocation, "setup");
	struct error err;

	if (code != NULL && request->source_named)
		return usage_error(invocation, "Give --setup or --source, not both.");
	if (request->name != NULL && request->source->change_profiles == NULL)
		return usage_error(
		    invocation, "%s has no profiles to name.", request->source->name);
	if (code == NULL && only_names_a_profile(request))
		return EXIT_DONE;
	if (code != NULL ||
	    (request->client == NULL && !request->source_named && prompt_possible())) {
		if (connect_read_setup(setup, code, &err) != 0)
			return print_failure(&err);
		request->setup = setup;
	}
	if (request->client != NULL)
		return EXIT_DONE;
	if (request->name != NULL && request->profile == NULL && request->setup == NULL)
		return usage_error(
		    invocation, "Say whom --name is for, with --setup or --profile.");
	return read_client(request, invocation, setup->client.len > 0 ? setup->client.data : NULL);
}

static int
run_connect(const struct invocation *invocation)
{
	const char *name = option_value(invocation, "name");
	struct connect_request request = {
	    .name = name != NULL ? string_copy(utf8_trim(span_of(name))) : NULL};
	struct connect_report report = {0};
	struct setup setup = {0};
	int status;

	if ((status = read_entry_options(&request, invocation)) != EXIT_DONE ||
	    (status = read_request(&request, invocation)) != EXIT_DONE ||
	    (status = read_setup(&request, &setup, invocation)) != EXIT_DONE)
		return status;
	return print_report(&report, connect_client(&request, &report), invocation);
}

const struct command connect_command = {
    .name = "connect",
    .operands = "[CLIENT]",
    .summary = "Store your credentials and register with an AI client",
    .details =
        "Without --setup it uses the stored credentials, or asks. With no CLIENT it takes the\n"
        "setup code's; `getbased-mcp mcp-config` names them all. A later connect keeps the\n"
        "profile and the limits. --withhold and --share change single sections; any other\n"
        "LIST replaces the earlier one, and an empty value removes it. To only name a profile:\n"
        "  getbased-mcp connect --profile ID --name Dad",
    .max_operands = CLIENT_NAME_MAX_WORDS,
    .options =
        {
            {"setup", "CODE", "The app's setup code or whole command; - reads stdin"},
            {"name", "NAME", "A name, such as Dad, for the setup's profile or --profile"},
            EVERYDAY_ENTRY_OPTIONS,
            {"dry-run", NULL, "Show the change, and make none"},
            RARE_ENTRY_OPTIONS,
            {"source", "SOURCE", "Ask for another source's settings, or read stdin"},
            {"no-verify", NULL, "Do not fetch and decrypt first"},
        },
    .first_rare_option = OPTION_DENY_SECTIONS,
    .run = run_connect,
};
