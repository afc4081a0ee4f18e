/* A report for programs. It is written as it is walked, so that a long table takes no memory. */
#include "report/finding_words.h"
#include "report/writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { INDENT = 2, ONE_LINE = -1 };

/* An object or an array that is being written. */
typedef struct container {
    afe_writer *writer;
    int depth; /* of its members, or ONE_LINE */
    bool is_array;
    bool has_members;
} container;

/* The length of the character of two to four bytes at `text`, by RFC 3629; 0 if there is none. */
static size_t utf8_length(const unsigned char *text)
{
    static const uint32_t least_codes[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    size_t length = 0;

    while (text[0] << length & 0x80)
        length++;
    if (length < 2 || length > 4)
        return 0;

    uint32_t code = text[0] & 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if (text[i] >> 6 != 2)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least_codes[length] && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

/* Writes a character that is not plain ASCII, and returns how many bytes it took. */
static size_t put_special(afe_writer *writer, const char *text)
{
    static const char escaped[] = "\"\\\b\f\n\r\t";
    static const char letters[] = "\"\\bfnrt";
    const char *known = strchr(escaped, *text);
    const size_t length = utf8_length((const unsigned char *)text);

    if (length > 0)
        afe_put_span(writer, text, length);
    else if (known)
        afe_put_format(writer, "\\%c", letters[known - escaped]);
    else
        afe_put_format(writer, "\\u%04X", (unsigned char)*text < ' ' ? (unsigned)*text : 0xFFFDU);
    return length > 0 ? length : 1;
}

static bool is_plain(char c)
{
    return (unsigned char)c >= ' ' && (unsigned char)c < 0x80 && c != '"' && c != '\\';
}

static void put_quoted(afe_writer *writer, const char *text)
{
    afe_put_char(writer, '"');
    while (*text) {
        size_t length = 0;
        while (is_plain(text[length]))
            length++;
        afe_put_span(writer, text, length);
        text += length;
        text += *text ? put_special(writer, text) : 0;
    }
    afe_put_char(writer, '"');
}

static void put_integer(afe_writer *writer, const afe_value *value)
{
    static const afe_field decimal;

    afe_put_string(writer, afe_value_words(writer, &decimal, value));
}

/* A real always has a point or an exponent, and the exponent has no plus sign or leading zero. */
static void put_real(afe_writer *writer, double real)
{
    char text[32];

    snprintf(text, sizeof text, "%.15g", real);
    const size_t length = strcspn(text, "e");
    afe_put_span(writer, text, length);
    if (text[length] == 'e')
        afe_put_format(writer, "e%ld", strtol(text + length + 1, NULL, 10));
    else if (!strchr(text, '.'))
        afe_put_string(writer, ".0");
}

static container open_container(afe_writer *writer, int depth, bool is_array)
{
    afe_put_char(writer, is_array ? '[' : '{');
    return (container){writer, depth, is_array, false};
}

static void start_line(afe_writer *writer, int depth)
{
    afe_put_char(writer, '\n');
    afe_put_spaces(writer, INDENT * depth);
}

static void close_container(const container *c)
{
    if (c->has_members && c->depth != ONE_LINE)
        start_line(c->writer, c->depth - 1);
    afe_put_char(c->writer, c->is_array ? ']' : '}');
}

/* A key is a name from the source code, and needs no escapes. */
static void start_member(container *c, const char *key)
{
    if (c->has_members)
        afe_put_char(c->writer, ',');
    if (c->depth != ONE_LINE)
        start_line(c->writer, c->depth);
    else if (c->has_members)
        afe_put_char(c->writer, ' ');
    c->has_members = true;
    if (c->is_array || !key)
        return;
    afe_put_char(c->writer, '"');
    afe_put_string(c->writer, key);
    afe_put_span(c->writer, "\": ", 3);
}

static container open_member(container *parent, const char *key, bool is_array)
{
    start_member(parent, key);
    return open_container(parent->writer, parent->depth == ONE_LINE ? ONE_LINE : parent->depth + 1,
                          is_array);
}

static void put_bytes(container *c, const char *key, const afe_value *value)
{
    container array = open_member(c, key, true);

    for (size_t i = 0; i < value->byte_count; i++) {
        start_member(&array, NULL);
        put_integer(c->writer, &AFE_INTEGER(value->bytes[i]));
    }
    close_container(&array);
}

static void put_value(container *c, const char *key, const afe_value *value)
{
    if (value->type == AFE_VALUE_ABSENT || (!key && !c->is_array))
        return;
    if (value->type == AFE_VALUE_BYTES) {
        put_bytes(c, key, value);
        return;
    }

    start_member(c, key);
    if (!afe_value_is_known(value))
        afe_put_string(c->writer, "null");
    else if (value->type == AFE_VALUE_BOOLEAN)
        afe_put_string(c->writer, value->boolean ? "true" : "false");
    else if (value->type == AFE_VALUE_REAL)
        put_real(c->writer, value->real);
    else if (value->type == AFE_VALUE_STRING)
        put_quoted(c->writer, afe_spelled(c->writer, value->string));
    else
        put_integer(c->writer, value);
}

static void put_rows(container *array, const afe_item *item)
{
    const afe_table *table = &item->table;
    afe_rows rows = {.table = item};

    for (const afe_value *cells; (cells = afe_next_row(array->writer, &rows));) {
        container row = open_member(array, NULL, false);
        row.depth = table->source.read && !table->source.is_indented ? ONE_LINE : row.depth;
        for (size_t i = 0; i < table->column_count; i++)
            put_value(&row, table->columns[i].key, &cells[i]);
        close_container(&row);
    }
}

static void put_finding(container *array, const afe_finding *finding, const char *cause)
{
    const afe_finding_words words = afe_describe_finding(finding);
    container object = open_member(array, NULL, false);
    afe_value_text message;

    snprintf(message.text, sizeof message.text, "%s. %s", words.problem, words.remedy);
    put_value(&object, "rule", &AFE_STRING(finding->rule));
    put_value(&object, "severity", &AFE_STRING(words.severity));
    put_value(&object, "count", &AFE_INTEGER(finding->count));
    put_value(&object, "message", &AFE_STRING(message.text));
    put_value(&object, "remedy", &AFE_STRING(words.remedy));
    if (cause)
        put_value(&object, "cause", &AFE_STRING(cause));
    if (finding->first_time_ps != AFE_NO_TIME)
        put_value(&object, "time_ns", &AFE_REAL((double)finding->first_time_ps / 1000));
    if (finding->unit && isfinite(finding->measured)) {
        put_value(&object, "measured", &AFE_REAL(finding->measured));
        put_value(&object, "limit",
                  isfinite(finding->limit) ? &AFE_REAL(finding->limit) : &AFE_ABSENT);
        put_value(&object, "unit", &AFE_STRING(finding->unit));
    }
    close_container(&object);
}

/* Whether the item is a member of an object or an array. */
static bool is_member(const afe_item *item)
{
    return (item->forms & AFE_FORM_JSON) &&
           (item->field.key || (item->parent && item->parent->kind == AFE_ITEM_LIST));
}

/* A section without a key is entered too, and adds its items to its parent's object. */
static bool is_entered(const afe_item *item)
{
    return item->kind == AFE_ITEM_SECTION ? (item->forms & AFE_FORM_JSON) != 0
                                          : item->kind == AFE_ITEM_LIST && is_member(item);
}

/* A table, or findings. */
static void put_array(container *parent, const afe_item *item)
{
    container array = open_member(parent, item->field.key, true);

    if (item->kind == AFE_ITEM_TABLE)
        put_rows(&array, item);
    for (size_t i = 0; item->kind == AFE_ITEM_FINDINGS && i < item->finding_count; i++)
        put_finding(&array, &item->findings[i],
                    i > 0 && i <= item->symptom_count ? item->findings[0].rule : NULL);
    close_container(&array);
}

/* `current` follows the walk into each group and out again. */
static void put_items(container *current, const afe_item *root)
{
    for (afe_walk walk = afe_walk_from(root); afe_walk_next(&walk, is_entered(walk.item));) {
        const afe_item *item = walk.item;

        if (!is_member(item))
            continue;
        if (walk.is_leaving) {
            close_container(current);
            *current = (container){current->writer, current->depth - 1,
                                   item->parent->kind == AFE_ITEM_LIST, true};
        } else if (afe_is_group(item)) {
            *current = open_member(current, item->field.key, item->kind == AFE_ITEM_LIST);
        } else if (item->kind == AFE_ITEM_VALUE) {
            put_value(current, item->field.key, &item->value);
        } else {
            put_array(current, item);
        }
    }
}

bool afe_render_json(const afe_report *report, FILE *stream, afe_render_style style,
                     afe_error *error)
{
    afe_writer writer = {.form = AFE_FORM_JSON, .stream = stream, .style = style, .error = error};

    if (!afe_report_check(report, error))
        return false;

    container root = open_container(&writer, 1, false);
    put_items(&root, &report->root);
    close_container(&root);
    afe_put_char(&writer, '\n');
    return afe_writer_flush(&writer);
}
