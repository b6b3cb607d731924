#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/protocol/signature.h"
#include "relay/data/keyring.h"
#include "relay/owner/gate.h"
#include "relay/owner/secrets.h"

static volatile sig_atomic_t interrupted;

static void
note_interruption(int signal_number)
{
	(void)signal_number;
	interrupted = 1;
}

/* So that Ctrl-C too ends with the revocation. */
static void
catch_interruptions(void)
{
	static const int signals[] = {SIGHUP, SIGINT, SIGTERM};
	struct sigaction action = {.sa_handler = note_interruption, .sa_flags = SA_RESTART};

	for (size_t i = 0; i < COUNT_OF(signals); i++)
		(void)sigaction(signals[i], &action, NULL);
}

/* The one that was asked for, or the one beside this program, or the one in PATH. */
static void
add_mcp_path(struct buf *path, const struct invocation *invocation)
{
	const char *asked = option_value(invocation, "mcp");
	struct span folder = path_folder(span_of(started_as));

	if (asked == NULL && folder.len > 0) {
		buf_printf(path, "%.*sgetbased-mcp", SPAN_ARGS(folder));
		if (access(buf_text(path), X_OK) == 0)
			return;
		buf_truncate(path, 0);
	}
	buf_add_text(path, asked != NULL ? asked : "getbased-mcp");
}

static int
run_gate(struct job *job, struct error *err)
{
	struct buf mcp_path = {0}, write_key = {0};
	const char *id;
	int r = -1;

	add_mcp_path(&mcp_path, job->invocation);
	if (buf_check(&mcp_path, err) != 0 ||
	    secrets_owner(job->settings, &id, &write_key, err) != 0)
		goto out;
	if (gate_run(job->settings, mcp_path.data, &interrupted, &job->out))
		r = 0;
	else if (interrupted)
		error_format(err, ERR_CANCELLED, "The check was interrupted. Run it again.");
	else
		error_format(err, ERR_SERVER,
		    "The gateway did not pass. "
		    "`getbased-relay verify --help` shows what a pass prints.");
	buf_add_char(&job->out, '\n');
out:
	buf_free(&mcp_path);
	buf_free(&write_key);
	return r;
}

/* On the gateway's own machine, an owner can be made for the purpose. */
static int
run_gate_as_new_owner(struct job *job, const char *folder, struct error *err)
{
	char id[OWNER_ID_SIZE];
	bool existed;
	int r;

	if (access(folder, W_OK) != 0)
		return fail(err, ERR_NOT_CONFIGURED,
		    "There is no owner to test with. Set " SETTING_OWNER_ID
		    " and " SETTING_WRITE_KEY " to a disposable one, or run this as the gateway's "
		    "user with its CONTEXT_DATA_DIR.");
	if (secrets_make_owner(job->settings, err) != 0 ||
	    secrets_register_owner(job->settings, folder, err) != 0)
		return -1;
	memcpy(id, settings_get(job->settings, SETTING_OWNER_ID), sizeof(id));
	r = run_gate(job, err);
	return keyring_remove(folder, id, &existed, err) == 0 ? r : -1;
}

static int
verify(struct job *job, struct error *err)
{
	struct buf gateway = {0};
	int r = secrets_gateway(job->settings, &gateway, err);

	catch_interruptions();
	if (r == 0 && settings_get(job->settings, SETTING_OWNER_ID) != NULL)
		r = run_gate(job, err);
	else if (r == 0 && (r = config_load(&job->config, job->settings, err)) == 0)
		r = run_gate_as_new_owner(job, job->config.data_folder.data, err);
	buf_free(&gateway);
	return r;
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
        "the profile \"" GATE_PROFILE
        "\". Without them it uses a temporary owner in CONTEXT_DATA_DIR.\n"
        "A pass has both statuses 200, envelopeVersion 2, keyDerivation raw-256-bit-key,\n"
        "hasSalt false, and every other field true.",
    .options = {{"mcp", "PATH", "the getbased-mcp to run"}, SECRETS_OPTION},
    .run = run,
};
