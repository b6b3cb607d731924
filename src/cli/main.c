#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "getbased/base/settings/environment.h"
#include "getbased/cli/commands.h"
#include "getbased/cli/sources.h"

static bool
belongs_to_a_source(struct span name)
{
	for (const struct source *const *source = all_sources; *source != NULL; source++)
		for (const struct source_setting *row = (*source)->settings; row->name != NULL;
		     row++)
			if (span_equal_nocase(name, span_of(row->name)))
				return true;
	return false;
}

int
main(int argc, char **argv)
{
	struct error err;

	if (process_start(&err) != 0 || environment_capture(is_secret_setting, &err) != 0)
		return print_failure(&err);
	settings_claim(belongs_to_a_source);
	return program_run(&getbased_mcp_program, argc, argv);
}
