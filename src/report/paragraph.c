#include "report/paragraph.h"

/* A UTF-8 character counts as one column, and an escape code for a colour as none. */
static int columns_of(const char *word, size_t length)
{
    bool is_in_escape = false;
    int columns = 0;

    for (size_t i = 0; i < length; i++) {
        if (is_in_escape || word[i] == '\033')
            is_in_escape = word[i] != 'm';
        else
            columns += ((unsigned char)word[i] & 0xC0) != 0x80;
    }
    return columns;
}

static void put_word(afe_paragraph *p)
{
    const int columns = columns_of(p->word, p->word_length);

    if (p->width > 0 && p->has_words && p->spaces > 0 && columns > 0 &&
        p->column + p->spaces + columns > p->width) {
        afe_put_char(p->writer, '\n');
        p->column = 0;
        p->spaces = p->indent;
    }
    afe_put_spaces(p->writer, p->spaces);
    afe_put_span(p->writer, p->word, p->word_length);
    p->column += p->spaces + columns;
    p->has_words = true;
    p->spaces = 0;
    p->word_length = 0;
}

void afe_paragraph_add(afe_paragraph *paragraph, const char *text)
{
    for (const char *c = afe_spelled(paragraph->writer, text); *c; c++) {
        if (*c == ' ' ? paragraph->word_length > 0
                      : paragraph->word_length == sizeof paragraph->word)
            put_word(paragraph);
        if (*c == ' ')
            paragraph->spaces++;
        else
            paragraph->word[paragraph->word_length++] = *c;
    }
}

void afe_paragraph_end(afe_paragraph *paragraph)
{
    put_word(paragraph);
    afe_put_char(paragraph->writer, '\n');
}
