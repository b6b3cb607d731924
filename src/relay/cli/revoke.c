/* `revoke`: ends a token at any gateway. */
#include "commands.h"

static int
revoke_token(struct job *job, struct error *err)
{
	if (writer_revoke(job->settings, &job->reply, err) != 0)
		return -1;
	buf_add_text(&job->out,
	    cJSON_IsFalse(json_get(job->reply.json, "deleted"))
	        ? "The gateway does not know this token, so there was nothing to revoke.\n"
	        : "The token is revoked.\n");
	return 0;
}

static int
run(const struct invocation *invocation)
{
	return job_run(invocation, revoke_token);
}

const struct command revoke_command = {
    .name = "revoke",
    .summary = "End a token",
    .details =
        "It needs GETBASED_GATEWAY, GETBASED_OWNER_ID, GETBASED_WRITE_KEY and GETBASED_TOKEN.\n"
        "With an owner's last token, the gateway deletes all of that owner's data.",
    .options = {SECRETS_OPTION},
    .run = run,
};
