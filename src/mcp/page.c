/* The page argument and the page size. */
#include "getbased/mcp/page.h"

#define MAX_PAGE 1000000

const struct param page_param = {
    .name = "page",
    .type = PARAM_INTEGER,
    .description = "Page of a long answer, from 1.",
    .min = 1,
    .max = MAX_PAGE,
};

int
page_load_size(size_t *bytes, const struct settings *settings, struct error *err)
{
	long value = PAGE_BYTES_DEFAULT;
	int r = settings_number(
	    settings, SETTING_PAGE_BYTES, PAGE_BYTES_MIN, PAGE_BYTES_MAX, &value, err);

	*bytes = (size_t)value;
	return r;
}
