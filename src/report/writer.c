#include "report/writer.h"

#include <stdarg.h>
#include <string.h>

bool afe_writer_flush(afe_writer *writer)
{
    fwrite(writer->buffer, 1, writer->used, writer->stream);
    writer->used = 0;
    return !writer->has_failed;
}

void afe_put_format(afe_writer *writer, const char *format, ...)
{
    char text[256];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    afe_put_string(writer, text);
}

const char *afe_spelled(afe_writer *writer, const char *text)
{
    if (!strchr(text, AFE_ARG("")[0]))
        return text;
    snprintf(writer->spelled.text, sizeof writer->spelled.text, "%s", text);
    afe_spell_arguments(writer->spelled.text, writer->style.spelling);
    return writer->spelled.text;
}

void afe_put_html(afe_writer *writer, const char *text)
{
    for (const char *c = afe_spelled(writer, text); *c; c++) {
        if (strchr("<>&\"'", *c))
            afe_put_format(writer, "&#%d;", *c);
        else
            afe_put_char(writer, *c);
    }
}

const char *afe_value_words(afe_writer *writer, const afe_field *field, const afe_value *value)
{
    const char *text = afe_format_value(field, value, &writer->formatted);

    return value->type == AFE_VALUE_STRING ? afe_spelled(writer, text) : text;
}

const char *afe_separate_unit(const afe_field *field)
{
    return field->unit && field->unit[0] && field->notation != AFE_PREFIXED ? field->unit : NULL;
}

const char *afe_heading_of(afe_writer *writer, const afe_field *column)
{
    const char *unit = column->label[0] ? afe_separate_unit(column) : NULL;

    snprintf(writer->formatted.text, sizeof writer->formatted.text, "%s%s%s", column->label,
             unit ? ", " : "", unit ? unit : "");
    return writer->formatted.text;
}

static bool has_shown_row(const afe_writer *writer, const afe_item *table)
{
    for (const afe_item *row = table->first_child; row; row = row->next) {
        if (row->forms & writer->form)
            return true;
    }
    return table->table.source.count > 0;
}

static bool has_labelled_column(const afe_table *table)
{
    for (size_t i = 0; i < table->column_count; i++) {
        if (table->columns[i].label)
            return true;
    }
    return false;
}

bool afe_is_group(const afe_item *item)
{
    return item->kind == AFE_ITEM_SECTION || item->kind == AFE_ITEM_LIST;
}

static bool is_shown_leaf(const afe_writer *writer, const afe_item *item)
{
    if (!(item->forms & writer->form) || afe_is_group(item))
        return false;
    if (item->kind == AFE_ITEM_VALUE)
        return item->field.label && afe_value_is_known(&item->value);
    if (item->kind == AFE_ITEM_TABLE)
        return has_labelled_column(&item->table) && has_shown_row(writer, item);
    return true;
}

static bool is_shown(const afe_writer *writer, const afe_item *item)
{
    afe_walk walk = afe_walk_from(item);

    do {
        if (is_shown_leaf(writer, walk.item))
            return true;
    } while (afe_walk_next(&walk, afe_is_group(walk.item) && (walk.item->forms & writer->form)));
    return false;
}

static bool is_untitled_group(const afe_item *item)
{
    return afe_is_group(item) && !item->field.label;
}

const afe_item *afe_next_shown(const afe_writer *writer, afe_walk *walk, bool enters_titled)
{
    for (;;) {
        const afe_item *item = walk->item;
        const bool is_open =
            item == walk->top || is_untitled_group(item) || (enters_titled && afe_is_group(item));

        if (!afe_walk_next(walk, is_open && is_shown(writer, item)))
            return NULL;
        if (!is_untitled_group(walk->item) && is_shown(writer, walk->item))
            return walk->item;
    }
}

bool afe_is_fact(const afe_item *item)
{
    return item->kind == AFE_ITEM_VALUE && item->field.label && item->field.label[0];
}

bool afe_has_headings(const afe_table *table)
{
    for (size_t i = 0; i < table->column_count; i++) {
        if (table->columns[i].label && table->columns[i].label[0])
            return true;
    }
    return false;
}

const afe_value *afe_next_row(afe_writer *writer, afe_rows *rows)
{
    const afe_row_source *source = &rows->table->table.source;

    if (source->read) {
        if (rows->count == source->count || writer->has_failed)
            return NULL;
        writer->has_failed =
            !source->read(source->context, rows->count++, rows->cells, writer->error);
        return writer->has_failed ? NULL : rows->cells;
    }

    const afe_item *row = rows->row ? rows->row->next : rows->table->first_child;
    while (row && !(row->forms & writer->form))
        row = row->next;
    if (!row)
        return NULL;
    rows->row = row;
    rows->count++;
    return row->cells;
}

bool afe_is_aligned_right(const afe_field *column, afe_value cell)
{
    if (column->notation == AFE_PREFIXED)
        return false; /* its digits would not line up */
    return cell.type == AFE_VALUE_INTEGER || cell.type == AFE_VALUE_REAL ||
           column->notation == AFE_DECIMALS || column->notation == AFE_HEX;
}
