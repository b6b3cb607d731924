/* Prints text, errors and warnings for a person. */
#include "getbased/base/print.h"

#include "getbased/base/buf.h"
#include "getbased/base/os/process.h"
#include "getbased/base/text/utf8.h"

int
print_span(int fd, struct span text)
{
	struct buf printable = {0};
	int r;

	utf8_add_printable(&printable, text);
	r = fd_write_all(fd, buf_span(&printable));
	buf_free(&printable);
	return r;
}

static int print_between(int, const char *, const char *, const char *, va_list) PRINTF_LIKE(4, 0);

static int
print_between(int fd, const char *before, const char *after, const char *format, va_list args)
{
	struct buf text = {0};
	int r;

	buf_add_text(&text, before);
	buf_vprintf(&text, format, args);
	buf_add_text(&text, after);
	r = print_span(fd, buf_span(&text));
	buf_free(&text);
	return r;
}

int
print_format(int fd, const char *format, ...)
{
	va_list args;
	int r;

	va_start(args, format);
	r = print_between(fd, "", "", format, args);
	va_end(args);
	return r;
}

int
print_failure(const struct error *err)
{
	/* If stderr is gone, the exit code is all that can be said. */
	(void)print_format(FD_ERR, "Error: %s\n", err->message);
	return EXIT_FAILED;
}

void
print_warning(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	(void)print_between(FD_ERR, "Warning: ", "\n", format, args);
	va_end(args);
}
