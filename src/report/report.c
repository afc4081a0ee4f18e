#include "report/report.h"

#include <assert.h>

afe_item *afe_report_init(afe_report *report)
{
    *report = (afe_report){.root = {.kind = AFE_ITEM_SECTION,
                                    .forms = AFE_FORM_TEXT | AFE_FORM_JSON | AFE_FORM_HTML,
                                    .arena = &report->arena}};
    return &report->root;
}

/* The first child, or else the next item that is not inside this one. NULL after the last. */
static const afe_item *following(const afe_item *item)
{
    if (item->first_child)
        return item->first_child;
    while (item && !item->next)
        item = item->parent;
    return item ? item->next : NULL;
}

void afe_report_free(afe_report *report)
{
    for (const afe_item *item = report->root.first_child; item; item = following(item)) {
        if (item->kind == AFE_ITEM_TABLE && item->table.source.release)
            item->table.source.release(item->table.source.context);
    }
    afe_arena_free(&report->arena);
    afe_report_init(report);
}

bool afe_report_check(const afe_report *report, afe_error *error)
{
    return !report->arena.has_failed || afe_fail_memory(error);
}

bool afe_report_has_errors(const afe_report *report)
{
    for (const afe_item *item = report->root.first_child; item; item = item->next) {
        for (size_t i = 0; item->kind == AFE_ITEM_FINDINGS && i < item->finding_count; i++) {
            if (item->findings[i].severity == AFE_SEVERITY_ERROR)
                return true;
        }
    }
    return false;
}

afe_item *afe_report_append(afe_item *parent, afe_item_kind kind, afe_field field)
{
    afe_item *item = parent ? afe_arena_take(parent->arena, sizeof *item) : NULL;
    if (!item)
        return NULL;

    item->kind = kind;
    item->forms = AFE_FORM_TEXT | AFE_FORM_JSON | AFE_FORM_HTML;
    item->field = field;
    item->field.label = afe_arena_string(parent->arena, field.label);
    item->arena = parent->arena;
    item->parent = parent;
    *(parent->last_child ? &parent->last_child->next : &parent->first_child) = item;
    parent->last_child = item;
    return item;
}

afe_item *afe_report_section(afe_item *parent, const char *key, const char *title)
{
    return afe_report_append(parent, AFE_ITEM_SECTION, AFE_FIELD(key, title));
}

afe_item *afe_report_list(afe_item *parent, const char *key, const char *title)
{
    return afe_report_append(parent, AFE_ITEM_LIST, AFE_FIELD(key, title));
}

void afe_report_title(afe_item *item, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (item)
        item->field.label = afe_arena_format(item->arena, "", format, arguments);
    va_end(arguments);
}

void afe_report_page_title(afe_report *report, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    report->page_title = afe_arena_format(&report->arena, "", format, arguments);
    va_end(arguments);
}

static afe_value copy_value(afe_arena *arena, afe_value value)
{
    if (value.type == AFE_VALUE_STRING)
        value.string = afe_arena_string(arena, value.string);
    if (value.type == AFE_VALUE_BYTES)
        value.bytes = afe_arena_copy(arena, value.bytes, value.byte_count);
    return value;
}

afe_item *afe_report_add(afe_item *parent, afe_field field, afe_value value)
{
    afe_item *item = afe_report_append(parent, AFE_ITEM_VALUE, field);

    if (item)
        item->value = copy_value(item->arena, value);
    return item;
}

void afe_report_data(afe_item *parent, const char *key, afe_value value)
{
    afe_report_add(parent, AFE_FIELD(key), value);
}

__attribute__((format(printf, 3, 0))) static afe_item *
add_words(afe_item *parent, const char *label, const char *format, va_list arguments)
{
    afe_item *item = afe_report_append(parent, AFE_ITEM_VALUE, AFE_FIELD(NULL, label));

    if (item)
        item->value = AFE_STRING(afe_arena_format(item->arena, "", format, arguments));
    return item;
}

afe_item *afe_report_fact(afe_item *parent, const char *label, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    afe_item *item = add_words(parent, label, format, arguments);
    va_end(arguments);
    return item;
}

afe_item *afe_report_note(afe_item *parent, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    afe_item *item = add_words(parent, "", format, arguments);
    va_end(arguments);
    return item;
}

void afe_report_extend(afe_item *item, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (item)
        item->remark =
            afe_arena_format(item->arena, item->remark ? item->remark : "", format, arguments);
    va_end(arguments);
}

afe_item *afe_report_table(afe_item *parent, const char *key, const char *title,
                           const afe_field *columns, size_t column_count)
{
    afe_item *item = afe_report_append(parent, AFE_ITEM_TABLE, AFE_FIELD(key, title));
    afe_field *copies =
        item ? afe_arena_copy(item->arena, columns, column_count * sizeof *columns) : NULL;

    assert(column_count <= AFE_MAX_COLUMNS);
    if (!copies)
        return NULL;
    for (size_t i = 0; i < column_count; i++)
        copies[i].label = afe_arena_string(item->arena, columns[i].label);
    item->table = (afe_table){.columns = copies, .column_count = column_count};
    return item;
}

afe_item *afe_report_row(afe_item *table, const afe_value *cells)
{
    afe_item *row = afe_report_append(table, AFE_ITEM_ROW, AFE_FIELD(NULL));
    afe_value *copies =
        row ? afe_arena_take(row->arena, table->table.column_count * sizeof *cells) : NULL;

    if (!copies)
        return NULL;
    for (size_t i = 0; i < table->table.column_count; i++)
        copies[i] = copy_value(row->arena, cells[i]);
    row->cells = copies;
    return row;
}

void afe_report_rows_from(afe_item *table, afe_row_source source)
{
    if (table)
        table->table.source = source;
    else if (source.release)
        source.release(source.context);
}

afe_item *afe_report_findings(afe_item *parent, const afe_finding *findings, size_t count)
{
    afe_item *item = afe_report_append(parent, AFE_ITEM_FINDINGS, AFE_FIELD("findings"));
    afe_finding *copies =
        item ? afe_arena_copy(item->arena, findings, count * sizeof *findings) : NULL;

    if (!copies)
        return NULL;
    for (afe_finding *copy = copies; copy < copies + count; copy++) {
        copy->rule = afe_arena_string(item->arena, copy->rule);
        copy->problem = afe_arena_string(item->arena, copy->problem);
        copy->remedy = afe_arena_string(item->arena, copy->remedy);
        copy->unit = afe_arena_string(item->arena, copy->unit);
    }
    item->findings = copies;
    item->finding_count = count;
    return item;
}

void afe_report_fold_symptoms(afe_item *findings, size_t count)
{
    if (findings)
        findings->symptom_count = count;
}

afe_item *afe_report_only(afe_item *item, unsigned forms)
{
    if (item)
        item->forms &= forms;
    return item;
}
