/* Talks to a child process in lines, or runs one to its end. */
#include "getbased/base/os/child.h"

#include <errno.h>
#include <string.h>

#include "native.h"

#define ANSWER_MAX_BYTES ((size_t)16 << 20)
#define STOP_WAIT_MS 2000

int
child_start(
    struct child *child, const char *const *argv, const char *const *settings, struct error *err)
{
	*child = (struct child){.output.limit = ANSWER_MAX_BYTES};
	if (native_spawn(child, argv, settings) != 0)
		return fail(err, ERR_FILE, "%s could not be started (%s). Install it again.",
		    argv[0], strerror(errno));
	return 0;
}

static int
fail_ended(struct error *err)
{
	return fail(err, ERR_BAD_REPLY,
	    "The program ended without a readable answer. Run it in a terminal to see why.");
}

int
child_tell(struct child *child, struct span line, struct error *err)
{
	if (fd_write_all(child->input, line) != 0 || fd_write_all(child->input, SPAN("\n")) != 0)
		return fail_ended(err);
	return 0;
}

int
child_ask(struct child *child, struct span question, int timeout_ms, struct span *answer,
    struct error *err)
{
	enum line_status status;

	if (child_tell(child, question, err) != 0)
		return -1;
	if ((status = line_read(&child->output, timeout_ms, answer)) == LINE_TIMED_OUT)
		return fail(err, ERR_TIMEOUT,
		    "The program gave no answer in %d seconds. Run it in a terminal to see why.",
		    timeout_ms / 1000);
	return status == LINE_READ ? 0 : fail_ended(err);
}

void
child_stop(struct child *child)
{
	if (child->process == 0)
		return;
	fd_close(child->input);
	fd_close(child->output.fd);
	(void)native_reap(child, STOP_WAIT_MS);
	line_reader_free(&child->output);
	*child = (struct child){0};
}

int
child_run(const char *const *argv, int timeout_ms)
{
	struct child child = {0};
	int status;

	if (native_spawn(&child, argv, NULL) != 0)
		return -1;
	fd_close(child.input);
	status = native_reap(&child, timeout_ms);
	fd_close(child.output.fd);
	return status;
}
