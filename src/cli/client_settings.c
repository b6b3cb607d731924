#include "getbased/cli/client_settings.h"

int
runner_open_for_entry(struct runner *runner, const struct entry *entry, struct error *err)
{
	if (runner_open(runner, err) != 0 ||
	    assignments_apply(&entry->env, runner->settings, err) != 0)
		return -1;
	return settings_refresh(runner->settings, err);
}
