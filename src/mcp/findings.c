/* The list of what doctor and connect found. */
#include "getbased/mcp/findings.h"

#include "getbased/base/mem.h"

void
findings_add(
    struct findings *findings, enum finding_level level, const char *check, const char *format, ...)
{
	struct finding *added = mem_append(findings->items, findings->count);
	va_list args;

	added->level = level;
	added->check = check;
	va_start(args, format);
	buf_vprintf(&added->message, format, args);
	va_end(args);
}

int
findings_fail(struct findings *findings, const char *check, const struct error *err)
{
	findings_add(findings, FINDING_FAILURE, check, "%s", err->message);
	return -1;
}
