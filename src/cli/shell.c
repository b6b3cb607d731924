#include "shell.h"

#include <errno.h>
#include <string.h>

#include "getbased/base/os/process.h"
#include "getbased/base/print.h"

int
print_result(struct buf *text)
{
	struct error err;
	int r = buf_check(text, &err);

	/* A reader such as `head` may leave early. */
	if (r == 0 && print_span(FD_OUT, buf_span(text)) != 0 && errno != EPIPE)
		r = fail(&err, ERR_FILE,
		    "The output could not be written (%s). Check where it goes.", strerror(errno));
	buf_free(text);
	return r == 0 ? EXIT_DONE : print_failure(&err);
}
