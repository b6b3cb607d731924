#include "round_trip.h"

#define FORM(...) (&(const struct entry_form){__VA_ARGS__})

void
fuzz_one(struct span input)
{
	check_round_trip(
	    FORM(.format = CONFIG_JSON, .parent = "s", .type = "stdio", .rejects_bom = true),
	    input);
	check_round_trip(FORM(.format = CONFIG_JSON_WITH_COMMENTS, .parent = "s"), input);
	check_round_trip(FORM(.format = CONFIG_JSONC, .parent = "s", .env = "environment",
	                     .command_is_list = true),
	    input);
	check_round_trip(FORM(.format = CONFIG_JSON5, .parent = "m.s"), input);
}
