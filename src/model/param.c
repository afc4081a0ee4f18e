#include "model/param.h"

#include <math.h>
#include <string.h>

const afe_param *afe_param_find(afe_param_table table, const char *name)
{
    for (size_t i = 0; i < table.count; i++) {
        if (table.rows[i].name && strcmp(table.rows[i].name, name) == 0)
            return &table.rows[i];
    }
    return NULL;
}

bool afe_param_accepts(const afe_param *param, double value)
{
    return value >= param->min && value <= param->max && (param->unit || value == floor(value));
}

size_t afe_params_resolve(afe_param_table table, const afe_param_value *changes,
                          size_t change_count, double *values)
{
    size_t applied = 0;

    for (size_t i = 0; i < table.count; i++)
        values[i] = table.rows[i].value;
    for (size_t i = 0; i < change_count; i++) {
        const afe_param *param = afe_param_find(table, changes[i].name);
        if (!param || !afe_param_accepts(param, changes[i].value))
            continue;
        values[param - table.rows] = changes[i].value;
        applied++;
    }
    return applied;
}
