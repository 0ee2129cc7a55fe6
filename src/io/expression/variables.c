#include "io/expression/variables.h"

#include "io/expression/functions.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of the name and the structs that it is part of, the one that was assigned last. */
static script_variable *latest_holder(const variable_table *table, const char *name)
{
    char path[MAX_VARIABLE_NAME + 1];
    snprintf(path, sizeof path, "%s", name);
    script_variable *latest = NULL;
    for (char *dot = path + strlen(path); dot; dot = strrchr(path, '.')) {
        *dot = '\0';
        const int index = name_index_find(&table->by_name, path);
        if (index >= 0 && table->items[index].time > (latest ? latest->time : table->cleared_at))
            latest = &table->items[index];
    }
    return latest;
}

script_variable *variables_current(const variable_table *table, const char *name)
{
    script_variable *holder = latest_holder(table, name);
    return holder && holder->time > table->doubted_at && strcmp(holder->name, name) == 0 ? holder
                                                                                         : NULL;
}

name_lookup variables_find(evaluator *self, const char *name, expression_value *value)
{
    const variable_table *table = self->scope;
    script_variable *holder = latest_holder(table, name);
    const bool in_doubt = table->doubted_at > (holder ? holder->time : table->cleared_at);
    if (!holder && (!in_doubt || function_find(name)))
        return NAME_ABSENT;
    *value = in_doubt ? table->doubt : holder->value;
    if (in_doubt || value->kind == VALUE_UNKNOWN)
        return NAME_FOUND;
    holder->is_sole_owner = false;
    const char *field = name + strlen(holder->name);
    return !*field || (value_expect(self, value, VALUE_SYSTEM) &&
                       system_field(self, value->system, field + 1, value))
               ? NAME_FOUND
               : NAME_FAILED;
}

static int add_variable(evaluator *self, const char *name)
{
    variable_table *table = self->scope;
    script_variable *items =
        reader_grow(self->in, table->items, table->count, &table->capacity, sizeof *items);
    if (!items)
        return -1;
    table->items = items;
    const char *kept = pool_text(&self->in->pool, name);
    if (!kept || !name_index_set(&table->by_name, kept, (int)table->count)) {
        reader_no_memory(self->in);
        return -1;
    }
    items[table->count] = (script_variable){.name = kept};
    return (int)table->count++;
}

script_variable *variables_set(evaluator *self, const char *name, expression_value value)
{
    variable_table *table = self->scope;
    int index = name_index_find(&table->by_name, name);
    if (index < 0)
        index = add_variable(self, name);
    if (index < 0)
        return NULL;
    script_variable *variable = &table->items[index];
    *variable = (script_variable){.name = variable->name,
                                  .value = value,
                                  .time = ++table->time,
                                  .assignments = variable->assignments + 1,
                                  .final_doubt = variable->final_doubt};
    return variable;
}

void variables_release(variable_table *table)
{
    free(table->items);
    name_index_release(&table->by_name);
}
