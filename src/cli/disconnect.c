#include "commands.h"
#include "connection.h"
#include "getbased/base/os/process.h"

static int
run_jobs(struct connection *c, const struct invocation *invocation)
{
	const char *profile = option_value(invocation, "profile");
	bool forget = option_value(invocation, "forget") != NULL;
	int status;

	if (!forget && (c->source_named || profile != NULL))
		return usage_error(invocation, "--%s only says what --forget removes.",
		    profile != NULL ? "profile" : "source");
	if (profile != NULL && c->source->change_profiles == NULL)
		return usage_error(invocation, "%s has no profiles.", c->source->name);
	/* The other profiles still need the entry. */
	if (profile != NULL)
		return print_report(c, connection_forget(c, profile));
	if (c->client == NULL)
		return usage_error(invocation, "disconnect needs CLIENT.");
	status = print_report(c, connection_remove(c));
	if (forget && print_report(c, connection_forget(c, NULL)) != EXIT_DONE)
		status = EXIT_FAILED;
	return status;
}

static int
disconnect_client(const struct invocation *invocation)
{
	struct connection c = {0};
	int status = take_flags(&c, invocation);

	if (status == EXIT_DONE)
		status = run_jobs(&c, invocation);
	connection_free(&c);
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
            {"source", "NAME", "Make --forget remove this source's secrets instead"},
            {"profile", "ID", "Make --forget remove only this profile's token and key"},
            {"dry-run", NULL, "Show which files would change, and change none"},
        },
    .run = disconnect_client,
};
