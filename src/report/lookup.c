#include "report/lookup.h"

#include "report/walk.h"

#include <stdlib.h>
#include <string.h>

static bool is_named(const char *key, const char *name, size_t length)
{
    return key && strlen(key) == length && memcmp(key, name, length) == 0;
}

/* UINT64_MAX if it is none. */
static uint64_t index_in(const char *name, size_t length)
{
    return length > 0 && strspn(name, "0123456789") == length ? strtoull(name, NULL, 10)
                                                              : UINT64_MAX;
}

static bool is_in_json(const afe_item *item)
{
    return (item->forms & AFE_FORM_JSON) &&
           (item->kind != AFE_ITEM_VALUE || item->value.type != AFE_VALUE_ABSENT);
}

const afe_item *afe_report_find(const afe_item *group, const char *name, size_t length)
{
    const bool is_list = group->kind != AFE_ITEM_SECTION;
    uint64_t index = index_in(name, length);

    /* A section without a key gives its items to its parent. */
    for (afe_walk walk = afe_walk_from(group); afe_walk_next(
             &walk, walk.item == group || (!is_list && walk.item->kind == AFE_ITEM_SECTION &&
                                           !walk.item->field.key && is_in_json(walk.item)));) {
        if (!walk.is_leaving && is_in_json(walk.item) &&
            (is_list ? index-- == 0 : is_named(walk.item->field.key, name, length)))
            return walk.item;
    }
    return NULL;
}

static double number_of(const afe_value *value)
{
    if (value->type == AFE_VALUE_INTEGER)
        return (double)value->integer / pow(10, value->decimals);
    if (value->type == AFE_VALUE_BOOLEAN)
        return value->boolean;
    return value->type == AFE_VALUE_REAL ? value->real : (double)NAN;
}

/* `path` is a row's index and a column's key. */
static double number_in_table(const afe_item *item, const char *path)
{
    const afe_table *table = &item->table;
    const size_t length = strcspn(path, ".");
    const uint64_t index = index_in(path, length);
    const afe_item *row = afe_report_find(item, path, length);
    afe_value read[AFE_MAX_COLUMNS];
    const afe_value *cells = row ? row->cells : NULL;
    afe_error ignored;

    for (uint64_t i = 0; table->source.read && index < table->source.count && i <= index; i++)
        cells = table->source.read(table->source.context, i, read, &ignored) ? read : NULL;
    for (size_t i = 0; cells && path[length] == '.' && i < table->column_count; i++) {
        if (is_named(table->columns[i].key, path + length + 1, strlen(path + length + 1)))
            return number_of(&cells[i]);
    }
    return (double)NAN;
}

double afe_report_number(const afe_report *report, const char *path)
{
    for (const afe_item *item = &report->root; item;) {
        const size_t length = strcspn(path, ".");

        if (item->kind == AFE_ITEM_TABLE)
            return number_in_table(item, path);
        item = afe_report_find(item, path, length);
        if (item && path[length] == '\0')
            return item->kind == AFE_ITEM_VALUE ? number_of(&item->value) : (double)NAN;
        path += length + 1;
    }
    return (double)NAN;
}
