/* What the renderers share: buffered output, and the choice of what a form shows. */
#ifndef AFEKIT_REPORT_WRITER_H
#define AFEKIT_REPORT_WRITER_H

#include "report/render.h"
#include "report/walk.h"

#include <string.h>

/* It has its own buffer because standard error has none, and stdio takes a lock for each call. */
typedef struct afe_writer {
    afe_form form;
    FILE *stream;
    afe_render_style style;
    int width; /* of the terminal that text goes to; else 0 */
    afe_error *error;
    bool has_failed; /* `error` says why */
    afe_value_text formatted;
    afe_value_text spelled;
    size_t used;
    char buffer[1 << 14];
} afe_writer;

/* Hands the buffer to the stream. False if the rendering has failed. */
bool afe_writer_flush(afe_writer *writer);

static inline void afe_put_char(afe_writer *writer, char c)
{
    if (writer->used == sizeof writer->buffer)
        (void)afe_writer_flush(writer);
    writer->buffer[writer->used++] = c;
}

static inline void afe_put_span(afe_writer *writer, const char *text, size_t length)
{
    if (length > sizeof writer->buffer - writer->used) {
        (void)afe_writer_flush(writer);
        fwrite(text, 1, length, writer->stream);
        return;
    }
    memcpy(writer->buffer + writer->used, text, length);
    writer->used += length;
}

static inline void afe_put_string(afe_writer *writer, const char *text)
{
    afe_put_span(writer, text, strlen(text));
}

/* Stores whole runs of a fixed size, which the compiler does without a call. */
static inline void afe_put_spaces(afe_writer *writer, int count)
{
    enum { RUN = 16 };

    for (; count > 0; count -= RUN) {
        if (sizeof writer->buffer - writer->used < RUN)
            (void)afe_writer_flush(writer);
        memset(writer->buffer + writer->used, ' ', RUN);
        writer->used += count < RUN ? (size_t)count : RUN;
    }
}

/* Spelled, and with the characters that mean something in HTML escaped. */
void afe_put_html(afe_writer *writer, const char *text);

/* For markup and numbers: 255 characters at most. */
AFE_PRINTF(2) void afe_put_format(afe_writer *writer, const char *format, ...);

/* With the names in AFE_ARG() spelled. This and the next hold until the next such call. */
const char *afe_spelled(afe_writer *writer, const char *text);
const char *afe_value_words(afe_writer *writer, const afe_field *field, const afe_value *value);

/* The unit that follows a value or a column's label; NULL if none does. */
const char *afe_separate_unit(const afe_field *field);

/* A column's label and unit. */
const char *afe_heading_of(afe_writer *writer, const afe_field *column);

/*
 * The walk's next item that text or HTML has something to show of, or NULL. A group without a title
 * is replaced by its items. One with a title is entered only if `enters_titled`.
 */
const afe_item *afe_next_shown(const afe_writer *writer, afe_walk *walk, bool enters_titled);

/* A value with a name, as against a note. */
bool afe_is_fact(const afe_item *item);

/* A section or a list. */
bool afe_is_group(const afe_item *item);

bool afe_has_headings(const afe_table *table);

typedef struct afe_rows {
    const afe_item *table;
    const afe_item *row;
    uint64_t count; /* of the rows given so far */
    afe_value cells[AFE_MAX_COLUMNS];
} afe_rows;

/* Start with only `table` set. NULL after the last row of the writer's form, or on failure. */
const afe_value *afe_next_row(afe_writer *writer, afe_rows *rows);

/* Numbers are aligned right, and so is anything else in a column that has a notation for them. */
bool afe_is_aligned_right(const afe_field *column, afe_value cell);

#endif
