/* getbased-run has its own list of secret variables, since it does not link every source. */
#include "unit.h"

#include "getbased/sources.h"
#include "run/sources.h"

TEST(the_command_inherits_no_secret_of_any_source_and_all_else)
{
	const struct source *const sources[] = {&getbased_source, &lens_source, &ursalock_source,
	    &vault1984_source, &services_source, &agentkeys_source};

	for (size_t i = 0; i < COUNT_OF(sources); i++)
		for (const struct source_setting *row = sources[i]->settings; row->name != NULL;
		     row++)
			if (run_is_secret_setting(row->name) != row->secret)
				fail_test("src/run/sources.c is wrong about %s\n", row->name);
}

RUN_TESTS(cmocka_unit_test(the_command_inherits_no_secret_of_any_source_and_all_else))
