/* A report for a terminal. */
#include "report/finding_words.h"
#include "report/writer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { GAP = 2, LEAST_LABEL_WIDTH = 15, WRAP_COLUMN = 88 };

#define ANSI_RED "\033[1;31m"
#define ANSI_YELLOW "\033[1;33m"
#define ANSI_PLAIN "\033[0m"

/* A blank line goes before a title, and after a block: a table or a titled section. */
typedef enum previous { AFTER_NOTHING, AFTER_LINE, AFTER_BLOCK } previous;

typedef struct column_layout {
    int width;
    bool is_aligned_right;
} column_layout;

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static void put_words(afe_writer *writer, const char *text)
{
    afe_put_string(writer, afe_spelled(writer, text));
}

static void put_wrapped(afe_writer *writer, const char *text, int indent)
{
    for (int column = indent; *text;) {
        const int length = 1 + (int)strcspn(text + 1, " ");
        const bool breaks = *text == ' ' && column + length > WRAP_COLUMN;

        if (breaks) {
            afe_put_char(writer, '\n');
            afe_put_spaces(writer, indent - 1); /* the word brings the last space */
            column = indent - 1;
        }
        afe_put_span(writer, text, (size_t)length);
        column += length;
        text += length;
    }
}

static void put_value(afe_writer *writer, const afe_item *item, int indent)
{
    const char *unit = afe_separate_unit(&item->field);
    const char *remark = item->remark ? item->remark : "";
    afe_value_text line;

    if (item->field.notation == AFE_WRAPPED) {
        snprintf(line.text, sizeof line.text, "%s%s",
                 afe_format_value(&item->field, &item->value, &writer->formatted), remark);
        put_wrapped(writer, afe_spelled(writer, line.text), indent);
    } else {
        afe_put_string(writer, afe_value_words(writer, &item->field, &item->value));
        if (unit)
            afe_put_format(writer, " %s", afe_spelled(writer, unit));
        put_words(writer, remark);
    }
    afe_put_char(writer, '\n');
}

static int label_width(afe_writer *writer, const afe_item *section)
{
    int width = LEAST_LABEL_WIDTH;

    for (afe_walk walk = afe_walk_from(section); afe_next_shown(writer, &walk, false);) {
        if (afe_is_fact(walk.item))
            width = larger(width, (int)strlen(afe_spelled(writer, walk.item->field.label)));
    }
    return width;
}

/* Returns whether there were any. */
static bool put_facts(afe_writer *writer, const afe_item *section)
{
    const int width = label_width(writer, section);
    bool has_facts = false;

    for (afe_walk walk = afe_walk_from(section); afe_next_shown(writer, &walk, false);) {
        if (!afe_is_fact(walk.item))
            continue;
        afe_put_format(writer, "%*s%-*s ", GAP, "", width,
                       afe_spelled(writer, walk.item->field.label));
        put_value(writer, walk.item, GAP + width + 1);
        has_facts = true;
    }
    return has_facts;
}

/* With no cells, the headings. */
static const char *cell_text(afe_writer *writer, const afe_table *table, const afe_value *cells,
                             size_t column)
{
    return cells ? afe_value_words(writer, &table->columns[column], &cells[column])
                 : afe_spelled(writer, afe_heading_of(writer, &table->columns[column]));
}

static void fit_columns(afe_writer *writer, const afe_table *table, const afe_value *cells,
                        column_layout *layouts)
{
    for (size_t i = 0; i < table->column_count; i++) {
        if (!table->columns[i].label)
            continue;
        layouts[i].width = larger(larger(layouts[i].width, table->columns[i].width),
                                  (int)strlen(cell_text(writer, table, cells, i)));
        layouts[i].is_aligned_right |= cells && afe_is_aligned_right(&table->columns[i], cells[i]);
    }
}

/* Spaces are held back until text follows, so that no line ends in them. */
static void put_row(afe_writer *writer, const afe_table *table, const afe_value *cells,
                    const column_layout *layouts)
{
    int spaces = 0;

    for (size_t i = 0; i < table->column_count; i++) {
        if (!table->columns[i].label)
            continue;
        const char *text = cell_text(writer, table, cells, i);
        const int length = (int)strlen(text);
        const int padding = larger(0, layouts[i].width - length);

        spaces += GAP + (layouts[i].is_aligned_right ? padding : 0);
        if (length > 0) {
            afe_put_spaces(writer, spaces);
            afe_put_span(writer, text, (size_t)length);
            spaces = 0;
        }
        spaces += layouts[i].is_aligned_right ? 0 : padding;
    }
    afe_put_char(writer, '\n');
}

static void put_table(afe_writer *writer, const afe_item *item)
{
    const afe_table *table = &item->table;
    column_layout layouts[AFE_MAX_COLUMNS] = {0};
    afe_rows rows = {.table = item};
    const afe_value *cells = afe_next_row(writer, &rows);

    fit_columns(writer, table, NULL, layouts);
    fit_columns(writer, table, cells, layouts);
    for (afe_rows rest = rows; !table->source.read && afe_next_row(writer, &rest);)
        fit_columns(writer, table, rest.row->cells, layouts);

    if (afe_has_headings(table))
        put_row(writer, table, NULL, layouts);
    for (; cells; cells = afe_next_row(writer, &rows))
        put_row(writer, table, cells, layouts);
}

static void put_finding(afe_writer *writer, const afe_finding *finding)
{
    const afe_finding_words words = afe_describe_finding(finding);
    const char *colour = finding->severity == AFE_SEVERITY_ERROR ? ANSI_RED : ANSI_YELLOW;
    const bool has_colour = writer->style.has_colour;

    afe_put_format(writer, "%s%s%s %s: ", has_colour ? colour : "", words.severity,
                   has_colour ? ANSI_PLAIN : "", finding->rule);
    put_words(writer, words.problem);
    afe_put_format(writer, "%s\n    ", words.occurrences);
    put_words(writer, words.remedy);
    afe_put_char(writer, '\n');
}

static void put_symptoms(afe_writer *writer, const afe_finding *symptoms, size_t count)
{
    if (count > 0)
        afe_put_string(writer, "    That explains:\n");
    for (size_t i = 0; i < count; i++) {
        const afe_finding_words words = afe_describe_finding(&symptoms[i]);

        afe_put_format(writer, "      %s %s: ", words.severity, symptoms[i].rule);
        put_words(writer, words.problem);
        afe_put_format(writer, "%s\n", words.occurrences);
    }
}

static void put_findings(afe_writer *writer, const afe_item *item)
{
    if (item->finding_count == 0)
        afe_put_string(writer, "No findings.\n");
    for (size_t i = 0; i < item->finding_count; i++) {
        const size_t symptom_count = i == 0 ? item->symptom_count : 0;

        put_finding(writer, &item->findings[i]);
        put_symptoms(writer, &item->findings[i + 1], symptom_count);
        i += symptom_count;
    }
}

/* Of a section, only the title and the facts. */
static previous put_item(afe_writer *writer, const afe_item *item, previous last)
{
    const bool has_title = item->field.label && item->field.label[0];

    if (last == AFTER_BLOCK || (last == AFTER_LINE && has_title))
        afe_put_char(writer, '\n');
    if (has_title) {
        put_words(writer, item->field.label);
        afe_put_char(writer, '\n');
    }

    switch (item->kind) {
    case AFE_ITEM_TABLE:
        put_table(writer, item);
        return AFTER_BLOCK;
    case AFE_ITEM_VALUE:
        put_value(writer, item, 0);
        return AFTER_LINE;
    case AFE_ITEM_FINDINGS:
        put_findings(writer, item);
        return AFTER_LINE;
    default:
        return put_facts(writer, item) || has_title ? AFTER_LINE : AFTER_NOTHING;
    }
}

bool afe_is_terminal(FILE *stream)
{
    const char *term = getenv("TERM");

    return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

bool afe_wants_colour(FILE *stream)
{
    const char *no_color = getenv("NO_COLOR");

    return afe_is_terminal(stream) && !(no_color && *no_color);
}

bool afe_render_text(const afe_report *report, FILE *stream, afe_render_style style,
                     afe_error *error)
{
    afe_writer writer = {.form = AFE_FORM_TEXT, .stream = stream, .style = style, .error = error};

    if (!afe_report_check(report, error))
        return false;

    previous last = put_item(&writer, &report->root, AFTER_NOTHING);
    for (afe_walk walk = afe_walk_from(&report->root); afe_next_shown(&writer, &walk, true);) {
        if (walk.is_leaving)
            last = AFTER_BLOCK;
        else if (!afe_is_fact(walk.item))
            last = put_item(&writer, walk.item, last);
    }
    return afe_writer_flush(&writer);
}

void afe_render_finding(const afe_finding *finding, FILE *stream, afe_render_style style)
{
    afe_writer writer = {.form = AFE_FORM_TEXT, .stream = stream, .style = style};

    put_finding(&writer, finding);
    (void)afe_writer_flush(&writer);
}
