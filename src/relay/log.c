#include "getbased/relay/log.h"

#include <stdarg.h>
#include <stdio.h>

void
log_line(const char *format, ...)
{
	char text[sizeof(struct error)];
	va_list args;
	int len;

	va_start(args, format);
	len = vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* One call, so that two threads' lines never mix. A lost line must not stop the server. */
	if (len >= 0)
		(void)fprintf(stderr, "getbased-relay: %s\n", text);
}
