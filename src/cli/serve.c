/* The command serve: enters the sandbox, and runs the MCP server on stdin and stdout. */
#include "commands.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/mcp/activity.h"
#include "getbased/mcp/server.h"
#include "sources.h"

/* The log's folder is made now, since afterwards nothing can be. */
static void
confine(const struct settings *settings)
{
	const char *folder = NULL;
	struct buf path = {0};
	struct error err;

	if (sandbox_available() && activity_path(&path, settings, &err) == 0 && path.len > 0 &&
	    file_make_parents(path.data, &err) == 0) {
		buf_truncate(&path, path_folder(buf_span(&path)).len);
		folder = path.len > 0 ? path.data : ".";
	}
	if (sandbox_enter(folder, &err) != 0)
		print_warning("%s", err.message);
}

static void
prepare(void)
{
	struct settings *settings = settings_new();
	struct mem_scope memory = {0};
	struct error ignored;

	/* A scope of its own, since the command's lasts as long as the server. */
	mem_enter(&memory);
	/* Settings that cannot be read are no reason not to start: each call says what is wrong. */
	(void)settings_refresh(settings, &ignored);
	settings_warn_if_exposed(settings);
	confine(settings);
	settings_free(settings);
	mem_release(&memory);
	mem_wipe_thread();
}

static int
serve(const struct invocation *invocation)
{
	struct server *server;
	struct error err;
	int r;

	(void)invocation;
	prepare();
	server = server_new(all_sources);
	if (fd_is_terminal(FD_IN))
		(void)print_span(FD_ERR,
		    SPAN("getbased-mcp is waiting for JSON-RPC lines on stdin.\n"
		         "Your AI client starts it this way. Press Ctrl-C to stop, and run\n"
		         "`getbased-mcp --help` for the commands that are meant for people.\n"));
	r = server_run(server, &err);
	server_free(server);
	return r == 0 ? EXIT_DONE : print_failure(&err);
}

const struct command serve_command = {
    .name = "serve",
    .summary = "Speak MCP on stdin and stdout",
    .details = "One request needs no handshake:\n"
               "  echo '{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"tools/list\"}' | getbased-mcp",
    .run = serve,
};
