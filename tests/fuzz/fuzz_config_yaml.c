#include "round_trip.h"

void
fuzz_one(struct span input)
{
	check_round_trip(&(struct entry_form){.format = CONFIG_YAML, .parent = "s"}, input);
}
