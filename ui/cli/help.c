#include "cli/help.h"

#include "cli/call.h"

#include <string.h>

enum { MARGIN = 79, INDENT = 2, TEXT_COLUMN = 26 };

void print_item(FILE *stream, int indent, const char *term, int column, const char *text)
{
    int at = indent + (int)strlen(term);
    fprintf(stream, "%*s%s", indent, "", term);
    bool line_has_words = at > 0 && at + 2 > column;
    if (line_has_words)
        at = MARGIN;
    for (text += strspn(text, " \n"); *text; text += strspn(text, " \n")) {
        const int length = (int)strcspn(text, " \n");
        if (line_has_words && at + 1 + length > MARGIN) {
            fputc('\n', stream);
            at = 0;
            line_has_words = false;
        }
        const int gap = line_has_words ? 1 : column - at;
        fprintf(stream, "%*s%.*s", gap, "", length, text);
        at += gap + length;
        text += length;
        line_has_words = true;
    }
    fputc('\n', stream);
}

static void print_paragraph(const char *text)
{
    putchar('\n');
    print_item(stdout, 0, "", 0, text);
}

/* Where an option means something of its own to one command. */
static const struct {
    command_id command;
    option_id option;
    const char *help;
} own_meanings[] = {
    {COMMAND_SWEEP, OPTION_FORMAT, "yaml or csv (default: by the extension of FILE)"},
    {COMMAND_COMPARE, OPTION_GAMMA, "one gamma for all methods, or one for each, as in 0.5,50"},
    {COMMAND_COMPARE, OPTION_BLOCKS, "each method's best design with at most N blocks"},
    {COMMAND_COMPARE, OPTION_METHOD, "the methods, as in dr,l1 (default: all but misdp)"},
    {COMMAND_COMPARE, OPTION_NO_REFINE, "the default here"},
    {COMMAND_COMPARE, OPTION_NO_POLISH, "the default here"},
    {COMMAND_COMPARE, OPTION_TIME_LIMIT, "stop each method then, with its best result so far"},
    {COMMAND_COMPARE, OPTION_FORMAT, "text or csv (default: by the extension of FILE)"},
    {COMMAND_CHECK, OPTION_TIME_LIMIT, "the time allowed for the relaxation (default: 60)"},
    {COMMAND_IMPORT, OPTION_GAMMA, "the price of one block, to write into the model"},
    {COMMAND_EXPORT, OPTION_BLOCKS, "from a sweep, the best design with at most N blocks"},
};

static const char *option_help(command_id command, option_id option)
{
    for (size_t k = 0; k < sizeof own_meanings / sizeof *own_meanings; k++)
        if (own_meanings[k].command == command && own_meanings[k].option == option)
            return own_meanings[k].help;
    return option_table[option].help;
}

/* Those of one command, or all where that is COMMAND_COUNT. */
static void print_options(command_id command)
{
    const char *heading = NULL;
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const option_entry *option = &option_table[id];
        if (option->heading)
            heading = option->heading;
        if (command != COMMAND_COUNT && !command_takes(command, id))
            continue;
        if (heading)
            printf("\n%s:\n", heading);
        heading = NULL;
        char letter[8] = "", term[64];
        if (option->letter)
            snprintf(letter, sizeof letter, "-%c, ", option->letter);
        snprintf(term, sizeof term, "%s--%s%s%s", letter, option->name, option->value ? " " : "",
                 option->value ? option->value : "");
        print_item(stdout, INDENT, term, TEXT_COLUMN, option_help(command, id));
    }
}

static void print_methods(void)
{
    puts("\nMethods:");
    for (slq_method method = 0; slq_method_name(method); method++)
        if (method != SLQ_METHOD_AUTOMATIC)
            print_item(stdout, INDENT, slq_method_name(method), 12, slq_method_summary(method));
}

void print_overview(void)
{
    puts("Usage: sparselq [MODEL [DESIGN]] [options]\n"
         "       sparselq COMMAND ... [options]");
    print_paragraph("Finds which controller must read which sensors of a linear plant, and what "
                    "each link buys: group-sparse LQ state feedback, u = -K x. MODEL is a YAML "
                    "file or MAT-file, - for standard input, or a bundled model. Try 'sparselq "
                    "platoon'.");
    puts("\nCommands:");
    for (command_id id = 0; id < COMMAND_COUNT; id++) {
        char term[64];
        snprintf(term, sizeof term, "%s %s", command_table[id].name, command_table[id].operands);
        print_item(stdout, INDENT, term, TEXT_COLUMN + 2, command_table[id].summary);
    }
    print_options(COMMAND_COUNT);
    print_methods();
    print_paragraph("Exit status: 0 done; 1 no verified design, or a check that failed; 2 a wrong "
                    "call, or a file that cannot be read or written; 130 Ctrl-C.");
    print_paragraph("'sparselq COMMAND --help' shows the options that a command takes.");
}

void print_command_help(command_id id)
{
    const command_entry *command = &command_table[id];
    printf("Usage: sparselq %s %s [options]\n", command->name, command->operands);
    print_paragraph(command->details);
    print_options(id);
    if (command_takes(id, OPTION_METHOD))
        print_methods();
    printf("\nExample:\n  sparselq %s\n", command->example);
}

exit_status command_help(const command_call *call)
{
    const char *name = call_operand(call, 0);
    if (!name)
        print_overview();
    else if (command_find(name) == COMMAND_COUNT)
        return refuse_command(name);
    else
        print_command_help(command_find(name));
    return STATUS_OK;
}
