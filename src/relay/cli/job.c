/* What every command does before and after its own work. */
#include <errno.h>
#include <string.h>

#include "commands.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "relay/owner/secrets.h"

int
job_flush(struct job *job, struct error *err)
{
	int r = 0;

	if (fd_write_all(FD_OUT, buf_span(&job->out)) != 0)
		r = fail(err, ERR_FILE,
		    "The output could not be written (%s). Check where it goes.", strerror(errno));
	buf_free(&job->out);
	return r;
}

int
job_run(const struct invocation *invocation, int (*work)(struct job *, struct error *))
{
	struct job job = {.invocation = invocation, .settings = settings_new()};
	const char *file = option_value(invocation, "secrets");
	struct error err, output_err;
	int r = -1;

	if (file == NULL || secrets_read_file(job.settings, file, &err) == 0)
		r = work(&job, &err);
	if (job_flush(&job, r == 0 ? &err : &output_err) != 0)
		r = -1;
	store_close(job.store);
	settings_free(job.settings);
	return r == 0 ? EXIT_DONE : print_failure(&err);
}
