/* Help, made from the tables of commands and options. */
#ifndef SLQ_CLI_HELP_H
#define SLQ_CLI_HELP_H

#include "cli/table.h"

void print_overview(void);
void print_command_help(command_id id);
/* A term at `indent`, and beside it a text that is wrapped from `column` to the right margin. */
void print_item(FILE *stream, int indent, const char *term, int column, const char *text);

#endif
