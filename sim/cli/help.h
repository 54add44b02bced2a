/* The help texts, all made from the tables of commands, flags and keys. */
#ifndef SIM_CLI_HELP_H
#define SIM_CLI_HELP_H

#include "sim/cli/command.h"

void help_program(FILE *out);
void help_command(const struct command *command, FILE *out);
void help_keys(FILE *out);

#endif
