#include "getbased/cli/commands.h"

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
    NULL,
};

const struct program getbased_mcp_program = {
    .name = "getbased-mcp",
    .summary = "Gives an AI client your getbased health data, decrypted on this computer.",
    .secret_prefix = "gbsetup_",
    .secret_advice = "A setup code belongs after --setup: "
                     "getbased-mcp connect CLIENT --setup CODE",
    .commands = commands,
    .by_default = &serve_command,
};
