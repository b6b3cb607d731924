#include "commands.h"

#include "connect/formats/env_edit.h"
#include "getbased/sources.h"

static int
store_settings(const char *const *words, struct error *err)
{
	struct assignments changes = {0};
	bool changed;
	int r;

	for (; *words != NULL; words += 2)
		assignments_set(&changes, words[0], words[1]);
	r = env_file_change(&changes, false, &changed, err);
	assignments_free(&changes);
	return r;
}

static const struct command *const commands[] = {
    &serve_command,
    &connect_command,
    &disconnect_command,
    &mcp_config_command,
    &install_command,
    &doctor_command,
    &sections_command,
    &activity_command,
    &chart_command,
    &call_command,
    &tools_command,
    &agentkeys_pair_command,
    &agentkeys_hook_command,
    NULL,
};

const struct program getbased_mcp_program = {
    .name = "getbased-mcp",
    .summary = "Gives an AI client your getbased health data, decrypted on this computer.",
    .first_step = " To set up a client: getbased-mcp connect CLIENT",
    .secret_prefix = "gbsetup_",
    .secret_advice = "A setup code belongs after --setup: "
                     "getbased-mcp connect CLIENT --setup CODE",
    .store_settings = store_settings,
    .commands = commands,
    .by_default = &serve_command,
};
