/* Prints a command's result. */
#include "commands.h"

#include <errno.h>
#include <string.h>

#include "getbased/base/os/process.h"
#include "getbased/base/print.h"

int
print_result(const struct buf *text)
{
	struct error err;

	/* A reader such as `head` may leave early. */
	if (print_span(FD_OUT, buf_span(text)) == 0 || errno == EPIPE)
		return EXIT_DONE;
	error_format(&err, ERR_FILE, "The output could not be written (%s). Check where it goes.",
	    strerror(errno));
	return print_failure(&err);
}
