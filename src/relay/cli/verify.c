/* `verify`: finds an owner and a getbased-mcp, and runs the self-test with them. */
#include <string.h>

#include "commands.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/own_path.h"
#include "getbased/base/os/server.h"
#include "getbased/base/os/system.h"
#include "getbased/protocol/signature.h"
#include "relay/data/keyring.h"
#include "relay/owner/secrets.h"
#include "relay/owner/self_test.h"

static volatile sig_atomic_t interrupted;

/* The one that was asked for, or the one beside this program, or the one in PATH. */
static const char *
find_mcp(const struct invocation *invocation)
{
	struct buf own = {0}, beside = {0};
	struct error ignored;

	if (option_value(invocation, "mcp") != NULL)
		return option_value(invocation, "mcp");
	if (own_file(&own, &ignored) == 0)
		buf_printf(&beside, "%.*sgetbased-mcp%s", SPAN_ARGS(path_folder(buf_span(&own))),
		    system_program_suffix);
	return file_can_run(buf_text(&beside)) ? beside.data : "getbased-mcp";
}

static int
run_test(struct job *job, struct error *err)
{
	struct buf write_key = {0};
	const char *id;
	bool passed;

	if (secrets_owner(job->settings, &id, &write_key, err) != 0)
		return -1;
	passed = self_test_run(job->settings, find_mcp(job->invocation), &interrupted, &job->out);
	buf_add_char(&job->out, '\n');
	if (passed)
		return 0;
	if (interrupted)
		return fail(err, ERR_CANCELLED, "The check was interrupted. Run it again.");
	return fail(err, ERR_SERVER,
	    "The gateway did not pass. `getbased-relay verify --help` shows what a pass prints.");
}

/* On the gateway's own machine, an owner can be made for the purpose. */
static int
run_test_as_new_owner(struct job *job, const char *folder, struct error *err)
{
	char id[OWNER_ID_SIZE];
	struct buf database = {0};
	bool existed;
	int r;

	buf_printf(&database, "%s/" STORE_FILE, folder);
	if (!file_exists(folder) || !file_can_write(database.data))
		return fail(err, ERR_NOT_CONFIGURED,
		    "There is no owner to test with. Set " SETTING_OWNER_ID
		    " and " SETTING_WRITE_KEY " to a disposable one, or run this as the gateway's "
		    "user with its CONTEXT_DATA_DIR.");
	secrets_make_owner(job->settings);
	if (secrets_register_owner(job->settings, folder, err) != 0)
		return -1;
	memcpy(id, settings_get(job->settings, SETTING_OWNER_ID), sizeof(id));
	r = run_test(job, err);
	return keyring_remove(folder, id, &existed, err) == 0 ? r : -1;
}

static int
verify(struct job *job, struct error *err)
{
	struct buf gateway = {0};

	if (secrets_gateway(job->settings, &gateway, err) != 0)
		return -1;
	/* So that Ctrl-C too ends with the revocation. */
	stop_request_flag(&interrupted);
	if (settings_get(job->settings, SETTING_OWNER_ID) != NULL)
		return run_test(job, err);
	if (config_load(&job->config, job->settings, err) != 0)
		return -1;
	return run_test_as_new_owner(job, job->config.data_folder.data, err);
}

static int
run(const struct invocation *invocation)
{
	return job_run(invocation, verify);
}

const struct command verify_command = {
    .name = "verify",
    .summary = "Show that a gateway holds only ciphertext",
    .details =
        "It posts a sealed sentinel to GETBASED_GATEWAY under a new token, fetches it raw, reads\n"
        "it through getbased-mcp with the right key and a wrong one, and revokes the token.\n"
        "It signs as GETBASED_OWNER_ID with GETBASED_WRITE_KEY; an owner with other tokens keeps\n"
        "the profile \"" SELF_TEST_PROFILE
        "\". Without them it uses a temporary owner in CONTEXT_DATA_DIR.\n"
        "A pass has both statuses 200, envelopeVersion 2, keyDerivation raw-256-bit-key,\n"
        "hasSalt false, and every other field true.",
    .options = {{"mcp", "PATH", "the getbased-mcp to run"}, SECRETS_OPTION},
    .run = run,
};
