/* The table of commands, in the order of the help. */
#include "commands.h"

#include "getbased/connect/connect.h"
#include "getbased/sources.h"

static const struct command *const commands[] = {
    &connect_command,
    &doctor_command,
    &sections_command,
    &report_command,
    &chart_command,
    &export_command,
    &activity_command,
    &disconnect_command,
    &call_command,
    &tools_command,
    &mcp_config_command,
    &install_command,
    &agentkeys_pair_command,
    &agentkeys_hook_command,
    &serve_command,
    &completions_command,
    NULL,
};

const struct program getbased_mcp_program = {
    .name = "getbased-mcp",
    .summary = "Gives an AI client your getbased health data, decrypted on this computer.",
    .first_step = " To set up a client: getbased-mcp connect CLIENT",
    .secret_prefix = "gbsetup_",
    .secret_advice = "A setup code belongs after --setup: "
                     "getbased-mcp connect CLIENT --setup CODE",
    .store_settings = connect_store_settings,
    .commands = commands,
    .first_rare_command = &call_command,
    .by_default = &serve_command,
};
