/* A report as a page. */
#include "report/finding_words.h"
#include "report/html_figure.h"

#include <afekit/version.h>

static const char style_sheet[] =
    ":root{color-scheme:light dark}"
    "body{font:15px/1.5 system-ui,sans-serif;max-width:760px;margin:2em auto;padding:0 1em;"
    "overflow-wrap:break-word}"
    "h1{line-height:1.2}h2,h3{font-size:1.15em;margin-top:1.8em}h3{font-size:1em}"
    "dl{display:flex;gap:1em;margin:0;border-bottom:1px solid #8883}"
    "dt{flex:0 0 min(12em,35%);opacity:.7}dd{margin:0;min-width:0}"
    ".error,.warning,.undecidable{border-left:4px solid #d33;padding-left:.8em}"
    ".warning{border-color:#d90}.undecidable{border-color:#888}"
    "img{display:block;width:100%;min-height:48px;max-height:760px;image-rendering:pixelated}"
    ".table{overflow-x:auto;margin:1em 0}"
    "table{width:100%;border-collapse:collapse}tr{border-bottom:1px solid #8883}"
    "th,td{text-align:left;vertical-align:top;padding:0 1em 0 0}.number{text-align:right}"
    "th{font-weight:400}th,.note,figcaption,footer{opacity:.7}figure,footer{margin:1em 0}"
    ".scale{display:flex;flex-wrap:wrap;justify-content:space-between;font-size:13px;"
    "margin-top:6px}.scale div{width:100%;height:12px;outline:1px solid #8886;"
    "background:linear-gradient(90deg,#2a7ad600,#2a7ad6)}"
    /* A plot's margins hold its axes' numbers and names. */
    ".plot{padding:14px 20px 44px 72px}.plot>svg{display:block;width:100%;overflow:visible}"
    "svg text{font-size:13px;fill:currentColor}.grid{stroke:#8884}"
    ".curve,.faint,.red,.green{fill:none;stroke:#2a7ad6;stroke-width:2}"
    ".faint{stroke-width:1;opacity:.22}.red{stroke:#d33}.green{stroke:#2a4}"
    "rect{fill:#2a7ad6;shape-rendering:crispEdges}.limit{fill:#d334;stroke:#d33}"
    "polyline{vector-effect:non-scaling-stroke;stroke-linejoin:round}"
    "svg .label{stroke:Canvas;stroke-width:3;paint-order:stroke;opacity:1}"
    ".label.curve{fill:#2a7ad6}.label.red,.label.limit{fill:#d33}.label.green{fill:#2a4}"
    "@media(max-width:600px){body{margin:1em auto}h1{font-size:1.5em}table{font-size:13px}"
    "th,td{padding-right:.6em}.minor{display:none}svg text{font-size:12px}}";

static void put_element(afe_writer *writer, const char *tag, const char *text)
{
    afe_put_format(writer, "<%s>", tag);
    afe_put_html(writer, text);
    afe_put_format(writer, "</%s>\n", tag);
}

static void put_value(afe_writer *writer, const afe_item *item)
{
    const char *unit = afe_separate_unit(&item->field);

    afe_put_html(writer, afe_format_value(&item->field, &item->value, &writer->formatted));
    afe_put_html(writer, unit ? " " : "");
    afe_put_html(writer, unit ? unit : "");
    afe_put_html(writer, item->remark ? item->remark : "");
}

static void put_fact(afe_writer *writer, const afe_item *item)
{
    afe_put_string(writer, "<dl>");
    put_element(writer, "dt", item->field.label);
    afe_put_string(writer, "<dd>");
    put_value(writer, item);
    afe_put_string(writer, "</dd>\n</dl>\n");
}

/* Headings are aligned like the cells under them. */
static void put_row(afe_writer *writer, const afe_table *table, const afe_value *cells,
                    bool is_heading)
{
    afe_put_string(writer, "<tr>");
    for (size_t i = 0; i < table->column_count; i++) {
        const afe_field *column = &table->columns[i];
        if (!column->label)
            continue;
        afe_put_format(writer, "<%s%s>", is_heading ? "th" : "td",
                       afe_is_aligned_right(column, cells[i]) ? " class=\"number\"" : "");
        afe_put_html(writer, is_heading ? afe_heading_of(writer, column)
                                        : afe_format_value(column, &cells[i], &writer->formatted));
    }
    afe_put_char(writer, '\n');
}

static void put_table(afe_writer *writer, const afe_item *item)
{
    afe_rows rows = {.table = item};

    afe_put_string(writer, "<div class=\"table\"><table>\n");
    for (const afe_value *cells; (cells = afe_next_row(writer, &rows));) {
        if (rows.count == 1 && afe_has_headings(&item->table))
            put_row(writer, &item->table, cells, true);
        put_row(writer, &item->table, cells, false);
    }
    afe_put_string(writer, "</table></div>\n");
}

static void put_symptoms(afe_writer *writer, const afe_finding *symptoms, size_t count)
{
    if (count == 0)
        return;
    afe_put_string(writer, "<details><summary>What that explains</summary><ul>\n");
    for (size_t i = 0; i < count; i++) {
        const afe_finding_words words = afe_describe_finding(&symptoms[i]);
        afe_value_text line;

        snprintf(line.text, sizeof line.text, "%s %s: %s%s", words.severity, symptoms[i].rule,
                 words.problem, words.occurrences);
        put_element(writer, "li", line.text);
    }
    afe_put_string(writer, "</ul></details>\n");
}

static void put_findings(afe_writer *writer, const afe_item *item)
{
    if (item->finding_count == 0)
        afe_put_string(writer, "<p class=\"note\">No findings.</p>\n");
    for (size_t i = 0; i < item->finding_count; i++) {
        const afe_finding_words words = afe_describe_finding(&item->findings[i]);
        const size_t symptom_count = i == 0 ? item->symptom_count : 0;
        afe_value_text sentences;

        snprintf(sentences.text, sizeof sentences.text, "%s %s: %s%s. %s", words.severity,
                 item->findings[i].rule, words.problem, words.occurrences, words.remedy);
        afe_put_format(writer, "<p class=\"%s\">", words.severity);
        afe_put_html(writer, sentences.text);
        afe_put_string(writer, "</p>\n");
        put_symptoms(writer, &item->findings[i + 1], symptom_count);
        i += symptom_count;
    }
}

static void put_figure(afe_writer *writer, const afe_item *item)
{
    afe_put_string(writer, "<figure>");
    put_element(writer, "figcaption", item->field.label);
    if (item->kind == AFE_ITEM_PLOT)
        afe_put_svg(writer, item);
    else
        afe_put_img(writer, item->bitmap);
    if (item->scale)
        afe_put_scale(writer, item);
    afe_put_string(writer, "</figure>\n");
}

static void put_facts_and_findings(afe_writer *writer, const afe_item *section)
{
    for (afe_walk walk = afe_walk_from(section); afe_next_shown(writer, &walk, false);) {
        if (afe_is_fact(walk.item))
            put_fact(writer, walk.item);
    }
    for (afe_walk walk = afe_walk_from(section); afe_next_shown(writer, &walk, false);) {
        if (walk.item->kind != AFE_ITEM_FINDINGS)
            continue;
        if (!section->parent)
            put_element(writer, "h2", "Findings");
        put_findings(writer, walk.item);
    }
}

/* Facts and findings come with the title of their section, so here they are passed over. */
static void put_item(afe_writer *writer, const afe_item *item, const char *title_tag)
{
    const bool takes_title = afe_is_group(item) || item->kind == AFE_ITEM_TABLE;

    if (takes_title && item->field.label && item->field.label[0])
        put_element(writer, title_tag, item->field.label);

    if (afe_is_group(item)) {
        put_facts_and_findings(writer, item);
    } else if (item->kind == AFE_ITEM_TABLE) {
        put_table(writer, item);
    } else if (item->kind == AFE_ITEM_PLOT || item->kind == AFE_ITEM_PICTURE) {
        put_figure(writer, item);
    } else if (item->kind == AFE_ITEM_VALUE && !afe_is_fact(item)) {
        afe_put_string(writer, "<p class=\"note\">");
        put_value(writer, item);
        afe_put_string(writer, "</p>\n");
    }
}

static void put_body(afe_writer *writer, const afe_item *root)
{
    int depth = 0; /* in titled sections */

    put_facts_and_findings(writer, root);
    for (afe_walk walk = afe_walk_from(root); afe_next_shown(writer, &walk, true);) {
        if (!walk.is_leaving)
            put_item(writer, walk.item, depth == 0 ? "h2" : "h3");
        if (afe_is_group(walk.item))
            depth += walk.is_leaving ? -1 : 1;
    }
}

bool afe_render_html(const afe_report *report, FILE *stream, afe_render_style style,
                     afe_error *error)
{
    afe_writer writer = {.form = AFE_FORM_HTML, .stream = stream, .style = style, .error = error};
    const char *title = report->page_title ? report->page_title : report->root.field.label;

    if (!afe_report_check(report, error))
        return false;
    afe_put_string(&writer, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                            "<meta name=\"viewport\" content=\"width=device-width\">\n");
    put_element(&writer, "title", title ? title : "afekit");
    afe_put_string(&writer, "<style>");
    afe_put_string(&writer, style_sheet);
    afe_put_string(&writer, "</style>\n");
    if (title)
        put_element(&writer, "h1", title);
    put_body(&writer, &report->root);
    afe_put_string(&writer, "<footer>Made by afekit " AFE_VERSION_STRING ".</footer>\n</html>\n");
    return afe_writer_flush(&writer);
}
