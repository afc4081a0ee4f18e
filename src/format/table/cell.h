/* What a table's lines and cells hold, as far as each shows by itself. */
#ifndef AFEKIT_FORMAT_TABLE_CELL_H
#define AFEKIT_FORMAT_TABLE_CELL_H

#include "format/row.h"

typedef enum afe_cell_kind {
    AFE_CELL_EMPTY,
    AFE_CELL_NUMBER,
    AFE_CELL_HEX,      /* 012D */
    AFE_CELL_HEX_WORD, /* D0 or ADC, which may as well be names */
    AFE_CELL_UNKNOWN,  /* logic levels, some of which are X, Z or U */
    AFE_CELL_BROKEN,   /* meant as a number: n/a, 3.5 V or 1 024 */
    AFE_CELL_LIST,
    AFE_CELL_STAMP,
    AFE_CELL_TEXT,
    AFE_CELL_KINDS
} afe_cell_kind;

typedef enum afe_radix {
    AFE_RADIX_UNSTATED = 0,
    AFE_RADIX_OTHER = 1, /* characters, fixed point and the like */
    AFE_RADIX_BINARY = 2,
    AFE_RADIX_OCTAL = 8,
    AFE_RADIX_DECIMAL = 10,
    AFE_RADIX_HEX = 16
} afe_radix;

afe_cell_kind afe_cell_kind_of(const char *cell);

/* Parses a decimal number, or hex with 0x. With `is_hex`, hex needs no prefix. */
bool afe_cell_number(const char *cell, bool is_hex, double *value);

/* Whether it stands for a missing number, as n/a and a spreadsheet's #DIV/0! do. */
bool afe_cell_is_missing(const char *cell);

/* Whether the line has nothing but blanks, separators and rules. */
bool afe_line_is_blank(const char *line);
bool afe_line_is_comment(const char *line);

/* What follows "Step Information:" in LTspice's export, or NULL for any other line. */
const char *afe_line_step(const char *line);

/*
 * Passes over the time that a serial monitor puts first, as "10:50:00.123 -> " or "[10:50:00] ",
 * or over the bracket that opens a list of lists.
 */
char *afe_line_after_prefix(char *line);

/* The word that a label such as "Line 3:" or "data=" starts with. Empty if there is no label. */
typedef struct afe_label {
    char word[16];
} afe_label;

/* Passes over such a label, if numbers follow it. */
char *afe_line_after_label(char *line, afe_label *label);

/* Cuts off a comment at the end of a row. */
void afe_line_cut_comment(char *line);

bool afe_starts_with(const char *text, const char *start); /* in any letter case */

/* Whether the text is one of the words, which '|' separates. A final '*' matches any ending. */
bool afe_is_one_of(const char *text, const char *words);

#endif
