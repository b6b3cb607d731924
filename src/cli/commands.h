/* The commands of getbased-mcp. Each is a row in a file of its own. */
#ifndef GETBASED_CLI_COMMANDS_H
#define GETBASED_CLI_COMMANDS_H

#include "getbased/base/buf.h"
#include "getbased/base/options.h"

extern const struct program getbased_mcp_program;

extern const struct command serve_command;
extern const struct command connect_command;
extern const struct command disconnect_command;
extern const struct command mcp_config_command;
extern const struct command install_command;
extern const struct command doctor_command;
extern const struct command sections_command;
extern const struct command activity_command;
extern const struct command chart_command;
extern const struct command report_command;
extern const struct command export_command;
extern const struct command call_command;
extern const struct command tools_command;
extern const struct command completions_command;

/* Prints a command's result on stdout, and returns the exit code. */
int print_result(const struct buf *text);

#endif
