/* The names of MCP's revisions. */
#include "getbased/mcp/server.h"

#include <string.h>

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"

static const char *const names[] = {
    [REVISION_2024_11_05] = "2024-11-05",
    [REVISION_2025_03_26] = "2025-03-26",
    [REVISION_2025_06_18] = "2025-06-18",
    [REVISION_2025_11_25] = "2025-11-25",
    [REVISION_2026_07_28] = "2026-07-28",
};

const char *
revision_name(enum revision revision)
{
	return names[revision];
}

bool
revision_find(const char *name, enum revision *revision)
{
	for (size_t i = 0; name != NULL && i < COUNT_OF(names); i++) {
		if (strcmp(names[i], name) == 0) {
			*revision = (enum revision)i;
			return true;
		}
	}
	return false;
}

void
revision_put_all(struct buf *out, const char *key)
{
	json_begin_array(out, key);
	for (size_t i = COUNT_OF(names); i-- > 0;)
		json_put_string(out, NULL, names[i]);
	json_end_array(out);
}
