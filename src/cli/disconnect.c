/* The command disconnect. */
#include "commands.h"
#include "connect_flags.h"
#include "getbased/base/os/process.h"

static int
run_disconnect(const struct invocation *invocation)
{
	bool forget = option_value(invocation, "forget") != NULL;
	struct connect_report removal = {0}, forgetting = {0};
	struct connect_request request = {0};
	int status = read_request(&request, invocation);

	if (status != EXIT_DONE)
		return status;
	if (!forget && (request.source_named || request.profile != NULL))
		return usage_error(invocation, "--%s only says what --forget removes.",
		    request.profile != NULL ? "profile" : "source");
	if (request.profile != NULL && request.source->change_profiles == NULL)
		return usage_error(invocation, "%s has no profiles.", request.source->name);
	if (request.profile == NULL && request.client == NULL)
		return usage_error(invocation, "disconnect needs CLIENT.");
	/* If only one profile is forgotten, the others still need the entry. */
	if (request.profile == NULL)
		status = print_report(&removal, disconnect_client(&request, &removal), invocation);
	if (forget &&
	    print_report(&forgetting, disconnect_forget(&request, &forgetting), invocation) !=
	        EXIT_DONE)
		return EXIT_FAILED;
	return status;
}

const struct command disconnect_command = {
    .name = "disconnect",
    .operands = "CLIENT",
    .summary = "Take our entry out of a client's config",
    .details = "With --profile every entry stays, and no CLIENT is needed.",
    .max_operands = CLIENT_NAME_MAX_WORDS,
    .options =
        {
            {"forget", NULL, "Also remove the stored token and key"},
            {"profile", "PROFILE", "Make --forget remove only this profile's token and key"},
            {"dry-run", NULL, "Show which files would change, and change none"},
            {"source", "SOURCE", "Make --forget remove this source's secrets instead"},
        },
    .run = run_disconnect,
};
