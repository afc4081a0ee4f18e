/* Figures that a user may change, each with where its default comes from. */
#ifndef AFEKIT_MODEL_PARAM_H
#define AFEKIT_MODEL_PARAM_H

#include <afekit/model.h>

#define AFE_MAX_PARAMS 32

typedef enum afe_source {
    AFE_FROM_DATASHEET,
    AFE_FROM_SIBLING, /* a related part's datasheet */
    AFE_FROM_USERS,   /* notes that the part's users have published */
    AFE_ASSUMED
} afe_source;

typedef struct afe_param {
    const char *name; /* NULL for a row that this member of a family lacks */
    double value;
    const char *unit; /* "" for a ratio; NULL for a whole number */
    double min;
    double max;
    afe_source source;
    const char *meaning;
} afe_param;

typedef struct afe_param_table {
    const afe_param *rows;
    size_t count;
} afe_param_table;

const afe_param *afe_param_find(afe_param_table table, const char *name);
bool afe_param_accepts(const afe_param *param, double value);

/*
 * Fills `values`, row by row, with the defaults and then the changes.
 * Returns how many of the changes were this table's, and in range.
 */
size_t afe_params_resolve(afe_param_table table, const afe_param_value *changes,
                          size_t change_count, double *values);

#endif
