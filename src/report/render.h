/* The three forms of a report. The caller checks the stream for errors afterwards. */
#ifndef AFEKIT_REPORT_RENDER_H
#define AFEKIT_REPORT_RENDER_H

#include "report/report.h"

#include <stdio.h>

typedef struct afe_render_style {
    afe_spelling spelling; /* of the names in AFE_ARG() */
    bool has_colour;       /* text marks a severity with a terminal's escape codes */
} afe_render_style;

/* Whether the stream is a terminal that understands escape codes. */
bool afe_is_terminal(FILE *stream);

/* The same, unless NO_COLOR is set. */
bool afe_wants_colour(FILE *stream);

/*
 * On a terminal, lines are broken between words to fit its width. A report that fails
 * afe_report_check() fails here too, with nothing written.
 */
bool afe_render_text(const afe_report *report, FILE *stream, afe_render_style style,
                     afe_error *error);

/* One object. A byte that is not part of a UTF-8 character becomes U+FFFD. */
bool afe_render_json(const afe_report *report, FILE *stream, afe_render_style style,
                     afe_error *error);

/* One self-contained page, with plots in SVG. */
bool afe_render_html(const afe_report *report, FILE *stream, afe_render_style style,
                     afe_error *error);

/* One finding as text has it, after the words `start`, to show findings as they happen. */
void afe_render_finding(const char *start, const afe_finding *finding, FILE *stream,
                        afe_render_style style);

/* An error or a notice, as "program: text". */
void afe_render_message(const char *program, const char *text, FILE *stream,
                        afe_render_style style);

#endif
