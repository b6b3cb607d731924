#include "getbased/mcp/findings.h"

#include "getbased/base/mem.h"

void
findings_add(
    struct findings *findings, enum finding_level level, const char *check, const char *format, ...)
{
	struct finding *items = mem_extend(findings->items, findings->count, sizeof(*items));
	struct finding *added;
	va_list args;

	if (items == NULL) {
		findings->failed = true;
		return;
	}
	findings->items = items;
	added = &items[findings->count++];
	added->level = level;
	added->check = check;
	va_start(args, format);
	buf_vprintf(&added->message, format, args);
	va_end(args);
	findings->failed |= added->message.failed;
}

int
findings_fail(struct findings *findings, const char *check, const struct error *err)
{
	findings_add(findings, FINDING_FAILURE, check, "%s", err->message);
	return -1;
}

void
findings_free(struct findings *findings)
{
	for (size_t i = 0; i < findings->count; i++)
		buf_free(&findings->items[i].message);
	mem_free(findings->items);
	*findings = (struct findings){0};
}
