/* `serve`: runs the gateway for owners who sign their writes. */
#include "commands.h"
#include "relay/http/server.h"
#include "relay/log.h"

static void
announce(const struct config *config, long port)
{
	struct buf url = {0};

	config_add_url(&url, config->bind, port);
	log_line("data in %s; signatures are checked %s", config->data_folder.data,
	    config->verifier_url.len > 0 ? "by the verifier" : "here");
	log_line("listening on %s", url.data);
}

static int
serve(struct job *job, struct error *err)
{
	if (config_load(&job->config, job->settings, err) != 0)
		return -1;
	return server_run(&job->config, announce, err);
}

static int
run(const struct invocation *invocation)
{
	return job_run(invocation, serve);
}

const struct command serve_command = {
    .name = "serve",
    .summary = "Run the gateway",
    .details =
        "It speaks plain HTTP on CONTEXT_BIND (127.0.0.1) and CONTEXT_PORT (4001; 0 picks a\n"
        "free one), and keeps its data in CONTEXT_DATA_DIR (~/.local/share/getbased/relay).\n"
        "Put a reverse proxy in front for TLS. `man getbased-relay` lists every setting.",
    .run = run,
};
