/* Reads a command's flags and arguments. */
#ifndef SIM_CLI_PARSE_H
#define SIM_CLI_PARSE_H

#include "sim/cli/command.h"

enum parsed { PARSED_RUN, PARSED_HELP, PARSED_WRONG };

/* `argv` starts at the command's name. It is reordered, and the arguments then point into it. */
enum parsed parse_command_line(int argc, char **argv, struct invocation *invocation, void *options,
                               struct error *error);

#endif
