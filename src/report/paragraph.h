/* Text that is broken into lines between its words. */
#ifndef AFEKIT_REPORT_PARAGRAPH_H
#define AFEKIT_REPORT_PARAGRAPH_H

#include "report/writer.h"

/* Start with the first four members set. */
typedef struct afe_paragraph {
    afe_writer *writer;
    int width;  /* in columns; 0 keeps the text on one line */
    int indent; /* of the lines after the first */
    int column; /* at which the next character would go */

    bool has_words;
    int spaces; /* before the word */
    size_t word_length;
    char word[256]; /* held until it is complete, since it may come in pieces */
} afe_paragraph;

/* Spells the names in AFE_ARG(). A word that is longer than a line stays whole. */
void afe_paragraph_add(afe_paragraph *paragraph, const char *text);

/* Ends the last line. */
void afe_paragraph_end(afe_paragraph *paragraph);

#endif
