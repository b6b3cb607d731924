#include "round_trip.h"

void
fuzz_one(struct span input)
{
	static const struct entry_form forms[] = {
	    {.format = CONFIG_JSON, .parent = "s", .type = "stdio", .rejects_bom = true},
	    {.format = CONFIG_JSON_WITH_COMMENTS, .parent = "s"},
	    {.format = CONFIG_JSONC, .parent = "s", .env = "environment", .command_is_list = true},
	    {.format = CONFIG_JSON5, .parent = "m.s"},
	};

	for (size_t i = 0; i < COUNT_OF(forms); i++)
		check_round_trip(&forms[i], input);
}
