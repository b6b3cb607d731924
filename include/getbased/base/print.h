/* Text for people, written at once and without the control characters that steer a terminal. */
#ifndef GETBASED_BASE_PRINT_H
#define GETBASED_BASE_PRINT_H

#include "getbased/base/error.h"
#include "getbased/base/os/stream.h"
#include "getbased/base/span.h"

/* These return -1 if the text could not be written. */
int print_span(int fd, struct span text);
int print_format(int fd, const char *format, ...) PRINTF_LIKE(2, 3);

/* Prints "Error: ..." on stderr. Returns EXIT_FAILED, for `return print_failure(&err)`. */
int print_failure(const struct error *err);

/* Prints "Warning: ..." on stderr. */
void print_warning(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
