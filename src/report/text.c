/* A report for a terminal. */
#include "report/finding_words.h"
#include "report/paragraph.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { GAP = 2, LEAST_LABEL_WIDTH = 15, REMEDY_INDENT = 4, SYMPTOM_INDENT = 6 };

/* In columns: for AFE_WRAPPED values off a terminal, and the least that is worth wrapping into. */
enum { LIST_WIDTH = 88, LEAST_TEXT_WIDTH = 20 };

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

/* 0 for a file or a pipe, where scripts expect each item on one line. */
static int terminal_width(FILE *stream)
{
    struct winsize size;

    return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

static afe_writer writer_for(FILE *stream, afe_render_style style, afe_error *error)
{
    return (afe_writer){.form = AFE_FORM_TEXT,
                        .stream = stream,
                        .style = style,
                        .error = error,
                        .width = terminal_width(stream)};
}

/* Where the terminal is too narrow for the indent, later lines start near its left edge. */
static afe_paragraph paragraph_at(afe_writer *writer, int column, int indent)
{
    const bool has_room = writer->width == 0 || writer->width - indent >= LEAST_TEXT_WIDTH;

    return (afe_paragraph){.writer = writer,
                           .width = writer->width,
                           .indent = has_room || indent < 2 * GAP ? indent : 2 * GAP,
                           .column = column};
}

/* The caller has come as far as the indent. */
static void put_paragraph(afe_writer *writer, const char *text, int indent)
{
    afe_paragraph paragraph = paragraph_at(writer, indent, indent);

    afe_paragraph_add(&paragraph, text);
    afe_paragraph_end(&paragraph);
}

static void put_value(afe_writer *writer, const afe_item *item, int indent)
{
    const char *unit = afe_separate_unit(&item->field);
    afe_paragraph paragraph = paragraph_at(writer, indent, indent);

    if (item->field.notation == AFE_WRAPPED && paragraph.width == 0)
        paragraph.width = LIST_WIDTH;
    afe_paragraph_add(&paragraph, afe_format_value(&item->field, &item->value, &writer->formatted));
    afe_paragraph_add(&paragraph, unit ? " " : "");
    afe_paragraph_add(&paragraph, unit ? unit : "");
    afe_paragraph_add(&paragraph, item->remark ? item->remark : "");
    afe_paragraph_end(&paragraph);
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

static bool is_last_shown(const afe_table *table, size_t column)
{
    while (++column < table->column_count) {
        if (table->columns[column].label)
            return false;
    }
    return true;
}

/* Spaces are held back until text follows, so that no line ends in them. The last cell may wrap. */
static void put_row(afe_writer *writer, const afe_table *table, const afe_value *cells,
                    const column_layout *layouts)
{
    int spaces = 0;
    int column = 0;

    for (size_t i = 0; i < table->column_count; i++) {
        if (!table->columns[i].label)
            continue;
        const char *text = cell_text(writer, table, cells, i);
        const int length = (int)strlen(text);
        const int padding = larger(0, layouts[i].width - length);

        spaces += GAP + (layouts[i].is_aligned_right ? padding : 0);
        if (length > 0) {
            afe_put_spaces(writer, spaces);
            if (writer->width > 0 && is_last_shown(table, i)) {
                put_paragraph(writer, text, column + spaces);
                return;
            }
            afe_put_span(writer, text, (size_t)length);
            column += spaces + length;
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

/* `start` comes first on the line. A symptom has neither colour nor remedy. */
static void put_finding(afe_writer *writer, const char *start, const afe_finding *finding,
                        bool is_symptom)
{
    const afe_finding_words words = afe_describe_finding(finding);
    const char *colour = finding->severity == AFE_SEVERITY_ERROR ? ANSI_RED : ANSI_YELLOW;
    const bool has_colour = writer->style.has_colour && !is_symptom;
    const int column = is_symptom ? SYMPTOM_INDENT : 0;
    afe_paragraph paragraph = paragraph_at(writer, column, column + GAP);
    afe_value_text line;

    snprintf(line.text, sizeof line.text, "%s%s%s%s %s: %s%s", start, has_colour ? colour : "",
             words.severity, has_colour ? ANSI_PLAIN : "", finding->rule, words.problem,
             words.occurrences);
    afe_put_spaces(writer, column);
    afe_paragraph_add(&paragraph, line.text);
    afe_paragraph_end(&paragraph);
    if (is_symptom)
        return;
    afe_put_spaces(writer, REMEDY_INDENT);
    put_paragraph(writer, words.remedy, REMEDY_INDENT);
}

static void put_symptoms(afe_writer *writer, const afe_finding *symptoms, size_t count)
{
    if (count > 0)
        afe_put_string(writer, "    That explains:\n");
    for (size_t i = 0; i < count; i++)
        put_finding(writer, "", &symptoms[i], true);
}

static void put_findings(afe_writer *writer, const afe_item *item)
{
    if (item->finding_count == 0)
        afe_put_string(writer, "No findings.\n");
    for (size_t i = 0; i < item->finding_count; i++) {
        const size_t symptom_count = i == 0 ? item->symptom_count : 0;

        put_finding(writer, "", &item->findings[i], false);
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
    if (has_title)
        put_paragraph(writer, item->field.label, 0);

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
    afe_writer writer = writer_for(stream, style, error);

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

void afe_render_finding(const char *start, const afe_finding *finding, FILE *stream,
                        afe_render_style style)
{
    afe_writer writer = writer_for(stream, style, NULL);

    put_finding(&writer, start, finding, false);
    (void)afe_writer_flush(&writer);
}

void afe_render_message(const char *program, const char *text, FILE *stream, afe_render_style style)
{
    afe_writer writer = writer_for(stream, style, NULL);
    afe_paragraph paragraph = paragraph_at(&writer, 0, GAP);

    afe_paragraph_add(&paragraph, program);
    afe_paragraph_add(&paragraph, ": ");
    afe_paragraph_add(&paragraph, text);
    afe_paragraph_end(&paragraph);
    (void)afe_writer_flush(&writer);
}
