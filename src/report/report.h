/*
 * A command's result as data: a tree of values, tables, findings, plots and pictures. The renderers
 * in render.h make text, JSON and HTML of it.
 *
 *     afe_report report;
 *     afe_item *root = afe_report_init(&report);
 *
 *     afe_report_title(root, "%s link", part->name);
 *     afe_item *loss = afe_report_add(root, AFE_FIELD("loss_db", "Loss", "dB", AFE_DECIMALS, 1),
 *                                     AFE_REAL(5.13));
 *     afe_report_extend(loss, " at %s", "600 MHz");           Loss   5.1 dB at 600 MHz
 *     afe_report_data(root, "bits", AFE_INTEGER(16));         in JSON alone
 *     afe_report_fact(root, "Picture", "%d x %d", 640, 480);  in text and HTML alone
 *
 *     const afe_field columns[] = {{.key = "rule", "rule"}, {.key = "limit_ns", "limit", "ns"}};
 *     afe_item *table = afe_report_table(root, "margins", "Passed", columns, 2);
 *     afe_report_row(table, (afe_value[]){AFE_STRING("tDS"), AFE_REAL(10)});
 *
 *     afe_report_findings(root, findings.items, findings.count);
 *     if (afe_report_check(&report, error))
 *         ...
 *     afe_report_free(&report);
 *
 * An item with a key is in JSON, and one with a label is in text and HTML. JSON keeps the order in
 * which the items were added. Text and HTML show a section's facts (its labelled values) first, and
 * then the rest in order, except that HTML has the findings straight after the facts.
 *
 * The report copies what it is given. When memory runs out a call returns NULL, every call accepts
 * NULL for an item, and afe_report_check() tells at the end.
 */
#ifndef AFEKIT_REPORT_REPORT_H
#define AFEKIT_REPORT_REPORT_H

#include "base/error.h"
#include "report/arena.h"
#include "report/value.h"

#include <afekit/finding.h>

enum { AFE_MAX_COLUMNS = 16 };

typedef enum afe_form { AFE_FORM_TEXT = 1, AFE_FORM_JSON = 2, AFE_FORM_HTML = 4 } afe_form;

typedef enum afe_item_kind {
    AFE_ITEM_SECTION,
    AFE_ITEM_LIST,
    AFE_ITEM_VALUE,
    AFE_ITEM_TABLE,
    AFE_ITEM_ROW,
    AFE_ITEM_FINDINGS,
    AFE_ITEM_PLOT, /* this and the next two are made by figure.h */
    AFE_ITEM_SHAPE,
    AFE_ITEM_PICTURE
} afe_item_kind;

/* The rows of a table that is too long to hold. */
typedef struct afe_row_source {
    uint64_t count;
    /* Rows are asked for in order, and from 0 again for each rendering. The cells' strings and
     * bytes need last only until the next call. */
    bool (*read)(void *context, uint64_t row, afe_value *cells, afe_error *error);
    void (*release)(void *context); /* may be NULL */
    void *context;
    bool is_indented; /* JSON has a cell on each line, as for a table that is held */
} afe_row_source;

typedef struct afe_table {
    const afe_field *columns;
    size_t column_count;
    afe_row_source source; /* without `read`, the rows are the item's children */
} afe_table;

typedef struct afe_item {
    afe_item_kind kind;
    unsigned forms;  /* a set of afe_form */
    afe_field field; /* the label is also a section's or a table's title, and a figure's caption */
    afe_arena *arena;
    struct afe_item *parent;
    struct afe_item *next;
    struct afe_item *first_child;
    struct afe_item *last_child;
    union {
        struct {
            afe_value value;
            const char *remark; /* what text and HTML show after the value and its unit */
        };
        afe_table table;
        const afe_value *cells;
        struct {
            const afe_finding *findings;
            size_t finding_count;
            size_t symptom_count; /* of those after the first, which is their cause */
        };
        struct {
            struct afe_plot_axes *axes;        /* of a plot */
            const struct afe_bitmap *bitmap;   /* of a picture */
            const struct afe_plot_axis *scale; /* of either's shades; may be NULL */
        };
        const struct afe_shape *shape;
    };
} afe_item;

typedef struct afe_report {
    afe_item root;
    const char *page_title;
    afe_arena arena;
} afe_report;

/* Returns the root section. The report must not move afterwards. */
afe_item *afe_report_init(afe_report *report);
void afe_report_free(afe_report *report);

/* False if anything is missing from the report because memory ran out. */
bool afe_report_check(const afe_report *report, afe_error *error);

/* Whether one of the root's findings has the severity `error`. */
bool afe_report_has_errors(const afe_report *report);

/*
 * An object in JSON, and a titled part in text and HTML. Without a key, or without a title, its
 * items count as the parent's in those forms. The title "" sets items apart without naming
 * them. A form leaves out a title with nothing under it.
 */
afe_item *afe_report_section(afe_item *parent, const char *key, const char *title);

/* An array in JSON, whose items need no keys. In text and HTML it is like a section. */
afe_item *afe_report_list(afe_item *parent, const char *key, const char *title);

/* Sets the title of the root, a section, a list or a table. */
AFE_PRINTF(2) void afe_report_title(afe_item *item, const char *format, ...);

/* For a page whose title is not the root's. */
AFE_PRINTF(2) void afe_report_page_title(afe_report *report, const char *format, ...);

afe_item *afe_report_add(afe_item *parent, afe_field field, afe_value value);

/* A value for JSON alone. */
void afe_report_data(afe_item *parent, const char *key, afe_value value);

/* A fact in words, for text and HTML alone. */
AFE_PRINTF(3)
afe_item *afe_report_fact(afe_item *parent, const char *label, const char *format, ...);

/* A paragraph of text and HTML. In a list, it is also a string of JSON. */
AFE_PRINTF(2) afe_item *afe_report_note(afe_item *parent, const char *format, ...);

/* Adds words to what text and HTML show of a value, a fact or a note. */
AFE_PRINTF(2) void afe_report_extend(afe_item *item, const char *format, ...);

/*
 * An array of objects in JSON. Text and HTML show it if it has rows and a column with a label, and
 * give it a line of headings unless all the labels are "". The key and the title may be NULL.
 */
afe_item *afe_report_table(afe_item *parent, const char *key, const char *title,
                           const afe_field *columns, size_t column_count);

/* Takes a cell for each column. */
afe_item *afe_report_row(afe_item *table, const afe_value *cells);

/*
 * In place of afe_report_row(). Text takes the columns' widths from their fields and the first row,
 * and JSON has a row on each line. The source is released with the report, or now if `table` is
 * NULL.
 */
void afe_report_rows_from(afe_item *table, afe_row_source source);

/* Under the key "findings". Every report has them as the last item of its root. */
afe_item *afe_report_findings(afe_item *parent, const afe_finding *findings, size_t count);

/*
 * Marks the `count` findings after the first as its symptoms. Text and HTML list them under it,
 * without their remedies. In JSON each has the first one's rule as its "cause".
 */
void afe_report_fold_symptoms(afe_item *findings, size_t count);

/* Keeps an item, with all that is in it, out of the forms that are not in the set. */
afe_item *afe_report_only(afe_item *item, unsigned forms);

/* An empty item, for the functions here and in figure.h to fill. */
afe_item *afe_report_append(afe_item *parent, afe_item_kind kind, afe_field field);

#endif
