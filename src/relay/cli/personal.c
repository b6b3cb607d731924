/* `personal`: runs the relay for one person's computer, now or at every login. */
#include "getbased/protocol/personal.h"

#include "commands.h"
#include "getbased/base/net/http.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/login.h"
#include "getbased/base/os/own_path.h"
#include "getbased/base/os/path.h"
#include "getbased/base/os/server.h"
#include "relay/http/server.h"
#include "relay/log.h"

#define PROGRAM "getbased-relay"
#define START_WAIT_MS 15000
#define START_CHECK_MS 100
#define HEALTH_SECONDS 2

#define TEXT_OF(number) #number
#define PORT_TEXT(number) TEXT_OF(number)

static void
print_next_steps(long port, const char *how_long)
{
	(void)print_format(FD_OUT,
	    "The personal relay is running. %s\n"
	    "\n"
	    "1. In the getbased app, turn on its backup: from now on the browser holds the only "
	    "copy,\n"
	    "   and nothing syncs between devices. Turn Agent Access off in each profile.\n"
	    "2. With Sync on, open Settings → Data → Cross-device sync → Relay & device options.\n"
	    "   Save this as the relay server, and reload the app:\n"
	    "\n"
	    "     ws://127.0.0.1:%ld\n"
	    "\n"
	    "   The app will call it unreachable, which does no harm.\n"
	    "3. Turn Agent Access on, and allow the browser's question if it asks one.\n"
	    "4. Copy the setup command, and paste it into `getbased-mcp connect`.\n",
	    how_long, port);
}

static void
announce(const struct config *config, long port)
{
	struct error err;

	if (personal_record_port(config->data_folder.data, port, &err) != 0)
		log_line("%s", err.message);
	print_next_steps(port,
	    "It misses what the app pushes while it is stopped, so\n"
	    "keep this open, or use `getbased-relay personal --at-login`.");
}

static bool
is_running(const struct config *config)
{
	static const struct http_service service = {"the personal relay", "CONTEXT_PORT"};
	struct http_request request = {.service = &service, .timeout_seconds = HEALTH_SECONDS};
	struct http_reply reply = {0};
	struct http *http = http_new();
	struct error ignored;
	struct buf url = {0};
	cJSON *json = NULL;

	config_add_url(&url, config->bind, config->port);
	buf_add_text(&url, "/health");
	request.url = url.data;
	if (http_send(http, config->settings, NULL, &request, &reply, &ignored) == 0)
		(void)json_parse(buf_span(&reply.body), JSON_SMALL, &json);
	http_free(http);
	return json_string_is(json, "mode", "personal");
}

/* Fails with ERR_CONFLICT if a personal relay has the port, and with another kind for any other
 * cause. */
static int
check_port(const struct config *config, struct error *err)
{
	long port = config->port;
	struct error cause;
	intptr_t listener;

	if (socket_listen(&listener, config->bind, &port, &cause) == 0) {
		socket_close(listener);
		return 0;
	}
	if (is_running(config))
		return fail(err, ERR_CONFLICT,
		    "A personal relay is already running at ws://127.0.0.1:%ld. If another user of "
		    "this "
		    "computer started it, choose your own port with --port.",
		    config->port);
	return fail(err, ERR_NETWORK,
	    "Port %ld cannot be listened on (%s). Stop the program that uses it, or choose another "
	    "with --port.",
	    config->port, cause.message);
}

static int
wait_until_running(const struct config *config, struct error *err)
{
	for (int64_t deadline = clock_monotonic_ms() + START_WAIT_MS; !is_running(config);) {
		if (clock_monotonic_ms() > deadline)
			return fail(err, ERR_TIMEOUT,
			    "The personal relay is set to start at login, but has not started. Run "
			    "`getbased-relay personal` to see why.");
		clock_sleep_ms(START_CHECK_MS);
	}
	return 0;
}

/* At login the shell's variables are not set, so the port and the folder go into the command. */
static int
start_at_login(const struct config *config, struct error *err)
{
	struct buf program = {0}, port = {0};
	bool needs_copy;

	if (config->port == 0)
		return fail(err, ERR_SETTING,
		    "Port 0 changes at each start, and the app needs one that stays. Give --port a "
		    "number, or leave it out.");
	if ((check_port(config, err) != 0 && err->kind != ERR_CONFLICT) ||
	    own_choose_path(&program, PROGRAM, &needs_copy, err) != 0 ||
	    (needs_copy && own_copy(program.data, err) != 0))
		return -1;
	buf_printf(&port, "%ld", config->port);
	if (login_add(PROGRAM,
	        (const char *[]){program.data, "personal", "--port", port.data, "--folder",
	            config->data_folder.data, NULL},
	        err) != 0) {
		error_append(err, " You can still run `getbased-relay personal` and keep it open.");
		return -1;
	}
	if (wait_until_running(config, err) != 0)
		return -1;
	print_next_steps(config->port, "It will start whenever you log in.");
	return 0;
}

static int
stop_at_login(struct job *job, struct error *err)
{
	bool existed;

	if (login_remove(PROGRAM, &existed, err) != 0)
		return -1;
	buf_add_text(&job->out,
	    existed ? "The personal relay is stopped, and no longer starts at login.\n"
	            : "The personal relay was not set to start at login.\n");
	return 0;
}

static int
personal(struct job *job, struct error *err)
{
	const char *port = option_value(job->invocation, "port");
	const char *folder = option_value(job->invocation, "folder");

	if (path_check_home(err) != 0)
		return -1;
	if (option_value(job->invocation, "no-login") != NULL)
		return stop_at_login(job, err);
	if (port != NULL)
		settings_override(job->settings, "CONTEXT_PORT", port);
	if (config_load_personal(&job->config, job->settings, folder, err) != 0)
		return -1;
	if (option_value(job->invocation, "at-login") != NULL)
		return start_at_login(&job->config, err);
	return check_port(&job->config, err) == 0 ? server_run(&job->config, announce, err) : -1;
}

static int
run(const struct invocation *invocation)
{
	const char *port = option_value(invocation, "port");
	const char *folder = option_value(invocation, "folder");
	long long number;

	if (option_value(invocation, "at-login") != NULL &&
	    option_value(invocation, "no-login") != NULL)
		return usage_error(invocation, "Give either --at-login or --no-login.");
	if (port != NULL &&
	    (!span_to_integer(span_of(port), &number) || number < 0 || number > 65535))
		return usage_error(invocation, "--port takes a number up to 65535.");
	if (folder != NULL && !path_is_absolute(span_of(folder)))
		return usage_error(invocation, "--folder takes a full path.");
	return job_run(invocation, personal);
}

const struct command personal_command = {
    .name = "personal",
    .summary = "Receive the app's pushes on this computer, with no server",
    .details =
        "It prints the address to type into the getbased app. It needs no account or key, listens\n"
        "on 127.0.0.1 alone, and keeps pushes only for tokens pasted into `getbased-mcp connect`.\n"
        "The app then no longer syncs between devices, and no server keeps a copy of its data.",
    .options = {{"at-login", NULL, "start it now, and whenever you log in"},
        {"no-login", NULL, "stop that one, and no longer start it at login"},
        {"port", "PORT", "default: CONTEXT_PORT, the last one used, or " PORT_TEXT(PERSONAL_PORT)},
        {"folder", "FOLDER", "the folder shared with getbased-mcp; --at-login passes it"}},
    .run = run,
};
