#include <signal.h>
#include <unistd.h>

#include "commands.h"
#include "getbased/base/text/date.h"
#include "relay/http/server.h"
#include "relay/log.h"

#define TICKS_BETWEEN_SWEEPS 60

/* Blocked before any thread starts, so that they arrive nowhere but in sigwait. */
static int
block_signals(sigset_t *signals, struct error *err)
{
	if (sigemptyset(signals) != 0 || sigaddset(signals, SIGTERM) != 0 ||
	    sigaddset(signals, SIGINT) != 0 || sigaddset(signals, SIGALRM) != 0 ||
	    pthread_sigmask(SIG_BLOCK, signals, NULL) != 0)
		return fail(err, ERR_INTERNAL, "Signals could not be set up. Try again.");
	return 0;
}

static void
tend_until_stopped(struct server *server, struct store *store, const sigset_t *signals)
{
	struct error err;
	int signal_number;

	for (unsigned tick = 1;; tick++) {
		alarm(1);
		if (sigwait(signals, &signal_number) != 0 || signal_number != SIGALRM)
			return;
		server_drop_slow_clients(server);
		if (tick % TICKS_BETWEEN_SWEEPS == 0 &&
		    store_sweep(store, clock_unix_ms(), &err) != 0)
			log_line("%s", err.message);
	}
}

static void
announce(const struct config *config, long port)
{
	struct buf url = {0};

	config_add_url(&url, config->bind, port);
	log_line("data in %s; signatures are checked %s", config->data_folder.data,
	    config->verifier_url.len > 0 ? "by the verifier" : "here");
	log_line("listening on %s", buf_text(&url));
	buf_free(&url);
}

static int
serve(struct job *job, struct error *err)
{
	struct server *server;
	struct api api = {0};
	sigset_t signals;
	long port;
	int r = -1;

	if (config_load(&job->config, job->settings, err) != 0 ||
	    block_signals(&signals, err) != 0 || api_open(&api, &job->config, err) != 0 ||
	    server_start(&server, &api, &port, err) != 0)
		goto out;
	announce(&job->config, port);
	tend_until_stopped(server, api.store, &signals);
	log_line("%s", "stopping");
	server_stop(server);
	r = 0;
out:
	api_close(&api);
	return r;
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
