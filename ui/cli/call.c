#include "cli/call.h"

#include "text/phrase.h"
#include "text/typed.h"

#include <string.h>
#include <unistd.h>

command_id command_find(const char *name)
{
    command_id id = 0;
    while (id < COMMAND_COUNT && strcmp(command_table[id].name, name) != 0)
        id++;
    return id;
}

command_id command_nearest(const char *name)
{
    command_id nearest = COMMAND_COUNT;
    int fewest = TYPED_NEAR + 1;
    for (command_id id = 0; id < COMMAND_COUNT; id++) {
        const int count = typed_edit_distance(name, strlen(name), command_table[id].name);
        if (count < fewest) {
            fewest = count;
            nearest = id;
        }
    }
    return nearest;
}

exit_status refuse_command(const char *name)
{
    char advice[80] = "'sparselq --help' lists the commands.";
    const command_id nearest = command_nearest(name);
    if (nearest != COMMAND_COUNT)
        snprintf(advice, sizeof advice, "Did you mean '%s'?", command_table[nearest].name);
    return REFUSE(advice, "there is no command '%s'", say_excerpt(name).text);
}

static exit_status refuse_option(const char *word)
{
    const char *name = word + strspn(word, "-");
    const size_t length = strcspn(name, "=");
    char advice[80] = "'sparselq --help' lists the options.";
    int fewest = length > TYPED_NEAR ? TYPED_NEAR + 1 : (int)length;
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const int count = typed_edit_distance(name, length, option_table[id].name);
        if (count < fewest) {
            fewest = count;
            snprintf(advice, sizeof advice, "Did you mean --%s?", option_table[id].name);
        }
    }
    return REFUSE(advice, "there is no option '%s'",
                  say_excerpt(say("%.*s", (int)strcspn(word, "="), word).text).text);
}

/* Reads --name, --name=VALUE, -x and -xVALUE. */
static option_id find_option(const char *word, const char **attached)
{
    const size_t length = strcspn(word, "=");
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const option_entry *option = &option_table[id];
        if (word[1] == '-' && length == 2 + strlen(option->name) &&
            strncmp(word + 2, option->name, length - 2) == 0) {
            *attached = word[length] ? word + length + 1 : NULL;
            return id;
        }
        if (word[1] == option->letter && (option->value || !word[2])) {
            *attached = word[2] ? word + 2 : NULL;
            return id;
        }
    }
    return OPTION_COUNT;
}

/* Takes the option at words[*index], and its value. */
static exit_status take_option(int count, const char **words, int *index, command_call *call)
{
    const char *value = NULL;
    const option_id id = find_option(words[*index], &value);
    if (id == OPTION_COUNT)
        return refuse_option(words[*index]);
    const option_entry *option = &option_table[id];
    if (!option->value) {
        call->values[id] = "";
        return value ? REFUSE("Leave the value out.", "--%s takes no value", option->name)
                     : STATUS_OK;
    }
    if (!value && *index + 1 < count && strncmp(words[*index + 1], "--", 2) != 0)
        value = words[++*index];
    if (!value || !value[0]) {
        char advice[80];
        snprintf(advice, sizeof advice, "Write --%s %s.", option->name, option->value);
        return REFUSE(advice, "--%s needs a value", option->name);
    }
    if (id == OPTION_SET && call->setting_count == MOST_SETTINGS)
        return REFUSE("Edit the model instead.", "--set is given more than %d times",
                      MOST_SETTINGS);
    if (id == OPTION_SET)
        call->settings[call->setting_count++] = value;
    else if (call->values[id] && strcmp(call->values[id], value) != 0)
        return REFUSE("Give it once. For compare, separate methods or gammas by commas.",
                      "--%s is given twice, as '%s' and as '%s'", option->name,
                      say_excerpt(call->values[id]).text, say_excerpt(value).text);
    call->values[id] = value;
    return STATUS_OK;
}

static exit_status refuse_foreign_option(command_id command, option_id option)
{
    char advice[200] = "Leave it out, or use it with:";
    const char *separator = " ";
    for (command_id id = 0; id < COMMAND_COUNT; id++)
        if (command_takes(id, option)) {
            const size_t used = strlen(advice);
            snprintf(advice + used, sizeof advice - used, "%s%s", separator,
                     command_table[id].name);
            separator = ", ";
        }
    return REFUSE(advice, "--%s does not apply to %s", option_table[option].name,
                  command == COMMAND_EXPLORE ? "the explorer" : command_table[command].name);
}

static exit_status check_fit(const command_call *call)
{
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (call->values[id] && !command_takes(call->command, id))
            return refuse_foreign_option(call->command, id);
    const command_entry *command = &command_table[call->command];
    char advice[200];
    snprintf(advice, sizeof advice, "Usage: sparselq %s %s [options], as in 'sparselq %s'.",
             command->name, command->operands, command->example);
    if (call->operand_count < command->least_operands)
        return REFUSE(advice, "%s needs a %.*s", command->name,
                      (int)strcspn(command->operands, " "), command->operands);
    if (call->operand_count > command->most_operands)
        return REFUSE(advice, "'%s' is one argument too many",
                      say_excerpt(call->operands[command->most_operands]).text);
    return STATUS_OK;
}

/* A first word that is near a command, and is no file, was meant as that command. */
static bool is_mistyped_command(const char *word)
{
    if (strpbrk(word, "./") || command_nearest(word) == COMMAND_COUNT)
        return false;
    for (int k = 0; k < slq_bundled_count(); k++)
        if (strcmp(slq_bundled_name(k), word) == 0)
            return false;
    return access(word, F_OK) != 0;
}

exit_status call_parse(int count, const char **words, command_call *call)
{
    *call = (command_call){.command = COMMAND_EXPLORE, .operands = words};
    bool options_ended = false;
    for (int k = 0; k < count; k++) {
        const char *word = words[k];
        const bool first = !options_ended && !call->command_named && call->operand_count == 0;
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1]) {
            if (take_option(count, words, &k, call) != STATUS_OK)
                return STATUS_BAD_CALL;
        } else if (first && command_find(word) != COMMAND_COUNT) {
            call->command = command_find(word);
            call->command_named = true;
        } else if (first && is_mistyped_command(word)) {
            return refuse_command(word);
        } else {
            words[call->operand_count++] = word;
        }
    }
    return call->values[OPTION_HELP] || call->values[OPTION_VERSION] ? STATUS_OK : check_fit(call);
}

const char *call_operand(const command_call *call, int index)
{
    return index < call->operand_count ? call->operands[index] : NULL;
}

exit_status call_exclude(const command_call *call, option_id first, option_id second,
                         const char *advice)
{
    if (!call->values[first] || !call->values[second])
        return STATUS_OK;
    return REFUSE(advice, "--%s and --%s cannot be used together", option_table[first].name,
                  option_table[second].name);
}
