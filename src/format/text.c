#include "format/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 1 << 15, MAX_ITEM_LENGTH = 1 << 20 };
enum { UTF8_TAG_MASK = 0xC0, UTF8_CONTINUATION = 0x80, UTF8_LEAD_OF_TWO = 0xC0 };
enum { ASCII_ESCAPE = 0x1B, ASCII_DELETE = 0x7F, FIRST_PRINTABLE_LATIN1 = 0xA0 };

struct afe_text {
    FILE *file;
    bool is_utf16;
    iconv_t decoder;
    char encoded[BLOCK];
    size_t encoded_count;

    char block[2 * BLOCK + 1]; /* with a zero at its end */
    size_t next, end;
    bool after_return;
    uint64_t line, item_line;
    bool at_end;
    const char *problem;
    char item[MAX_ITEM_LENGTH];
};

/* Without a BOM, UTF-16 shows by the zeros in its first two characters. */
static const char *utf16_order(const char *head)
{
    if (memcmp(head, "\xFF\xFE", 2) == 0 || (head[0] && !head[1] && head[2] && !head[3]))
        return "UTF-16LE";
    if (memcmp(head, "\xFE\xFF", 2) == 0 || (!head[0] && head[1] && !head[2] && head[3]))
        return "UTF-16BE";
    return NULL;
}

bool afe_input_is_text(const afe_input *input)
{
    unsigned char bytes[1024];
    const char *order = utf16_order(input->head);
    const size_t count =
        fseek(input->file, 0, SEEK_SET) == 0 ? fread(bytes, 1, sizeof bytes, input->file) : 0;
    size_t newlines_and_digits = 0;
    size_t zeros = 0;
    size_t unusual = 0;

    for (size_t i = 0; i + (order != NULL) < count; i += order ? 2 : 1) {
        const bool is_big_endian = order && order[6] == 'B';
        const unsigned c =
            order ? (unsigned)bytes[i + !is_big_endian] << 8 | bytes[i + is_big_endian] : bytes[i];
        const bool is_allowed = c == AFE_DOS_EOF || (c == 0 && i > 0 && !order) ||
                                (c == ASCII_ESCAPE && (i + 1 == count || bytes[i + 1] == '['));
        if (c < ' ' && !isspace((int)c) && !is_allowed)
            return false;
        zeros += c == 0;
        unusual += c > 'z';
        newlines_and_digits += c == '\n' || c == '\r' || (c >= '0' && c <= '9');
    }

    /* Some programs pad a name in their header with zeros. The rest must then be plain. */
    if (zeros > 0)
        return zeros < count / 3 && unusual < count / 32 && newlines_and_digits > count / 8 &&
               (memchr(bytes, '\n', count) || memchr(bytes, '\r', count));
    return newlines_and_digits > 0;
}

static size_t decode_block(afe_text *text)
{
    char *from = text->encoded;
    char *to = text->block;
    size_t room = sizeof text->block - 1;
    size_t left = text->encoded_count +
                  fread(from + text->encoded_count, 1, BLOCK - text->encoded_count, text->file);

    if (iconv(text->decoder, &from, &left, &to, &room) == (size_t)-1 && errno == EILSEQ &&
        to == text->block)
        text->problem = "it is not valid UTF-16";
    memmove(text->encoded, from, left);
    text->encoded_count = left;
    return (size_t)(to - text->block);
}

static bool refill(afe_text *text)
{
    text->next = 0;
    text->end = text->is_utf16 ? decode_block(text)
                               : fread(text->block, 1, sizeof text->block - 1, text->file);
    text->block[text->end] = '\0';
    if (ferror(text->file))
        text->problem = "it cannot be read";
    text->at_end = text->end == 0;
    return !text->at_end;
}

afe_text *afe_text_open(const afe_input *input, afe_error *error)
{
    const char *order = utf16_order(input->head);
    afe_text *text = calloc(1, sizeof *text);

    if (text && order) {
        text->decoder = iconv_open("UTF-8", order);
        text->is_utf16 = (intptr_t)text->decoder != -1;
    }
    if (!text || (order && !text->is_utf16) || fseek(input->file, 0, SEEK_SET) != 0) {
        afe_error_set(error, "%s", strerror(errno));
        afe_text_close(text);
        return NULL;
    }

    text->file = input->file;
    text->line = 1;
    refill(text);
    while (text->next + 3 <= text->end && memcmp(text->block + text->next, "\xEF\xBB\xBF", 3) == 0)
        text->next += 3;
    return text;
}

void afe_text_close(afe_text *text)
{
    if (text && text->is_utf16)
        iconv_close(text->decoder);
    free(text);
}

/* Returns the next byte, or EOF. CR, LF and CR LF each become one LF. */
static inline int next_char(afe_text *text)
{
    for (;;) {
        if (text->next == text->end && !refill(text))
            return EOF;
        const int c = (unsigned char)text->block[text->next++];
        const bool ends_pair = c == '\n' && text->after_return;

        text->after_return = c == '\r';
        if (c != '\r' && c != '\n')
            return c;
        if (!ends_pair) {
            text->line++;
            return '\n';
        }
    }
}

static inline bool separates(int c, bool words)
{
    return c == '\n' || (words && (c == ' ' || c == '\t'));
}

/* A terminal's log has codes such as ESC [ 0 ; 3 2 m. Call it at each m. */
static bool drop_colour_code(const char *item, size_t *length)
{
    size_t start = *length;

    while (start > 0 && (isdigit((unsigned char)item[start - 1]) || item[start - 1] == ';'))
        start--;
    if (start < 2 || item[start - 2] != ASCII_ESCAPE || item[start - 1] != '[')
        return false;
    *length = start - 2;
    return true;
}

static inline char *read_item(afe_text *text, bool words)
{
    size_t length = 0;
    int c = next_char(text);

    while (words && separates(c, true))
        c = next_char(text);
    if (c != EOF)
        text->item_line = text->line - (c == '\n');
    for (; c != EOF && !separates(c, words) && !text->problem; c = next_char(text)) {
        if (c == '\0' && !words && length > 0 && !strchr("0123456789+-.", text->item[0]))
            continue; /* padding in a header */
        if (c == 'm' && !words && drop_colour_code(text->item, &length))
            continue;
        text->item[length++] = (char)c;
        if (c == '\0')
            text->problem = "it has a zero byte, and so is not text";
        else if (length == MAX_ITEM_LENGTH)
            text->problem = "it goes on for more than a megabyte";
    }
    if (text->problem || (c == EOF && length == 0))
        return NULL;
    if (text->after_return && text->block[text->next] == '\n') {
        text->next++;
        text->after_return = false;
    }
    text->item[length] = '\0';
    return text->item;
}

char *afe_text_line(afe_text *text)
{
    char *line = text->block + text->next;
    char *end = line + strcspn(line, "\r\n\x1B");
    const size_t ending = *end == '\n' ? 1 : *end == '\r' && end[1] == '\n' ? 2 : 0;

    if (ending == 0 || text->after_return || text->problem)
        return read_item(text, false);

    /* Most lines lie whole in the block, and need no copy. */
    *end = '\0';
    text->next += (size_t)(end - line) + ending;
    text->item_line = text->line++;
    return line;
}

char *afe_text_word(afe_text *text)
{
    return read_item(text, true);
}

const char *afe_text_peek(const afe_text *text)
{
    return text->block + text->next;
}

void afe_text_skip(afe_text *text, const char *end, uint64_t lines)
{
    if (end == afe_text_peek(text))
        return;
    text->next = (size_t)(end - text->block);
    text->line += lines;
    text->after_return = false;
}

uint64_t afe_text_line_number(const afe_text *text)
{
    return text->item_line;
}

bool afe_text_at_eof(const afe_text *text)
{
    return text->at_end;
}

bool afe_text_check(const afe_text *text, afe_error *error)
{
    return !text->problem || afe_text_fail(text, error, "%s", text->problem);
}

bool afe_text_prefix_line(const afe_text *text, afe_error *error)
{
    char subject[32];

    snprintf(subject, sizeof subject, "line %" PRIu64, text->item_line);
    afe_error_prefix(error, subject);
    return false;
}

/*
 * The length of the UTF-8 sequence that starts here, or 0 if it is ill-formed. The ranges are those
 * of table 3-7 in the Unicode standard.
 */
static size_t sequence_length(const unsigned char *c)
{
    const size_t length = (size_t)1 + (c[0] >= 0xC2) + (c[0] >= 0xE0) + (c[0] >= 0xF0);
    const unsigned lowest = c[0] == 0xE0 ? 0xA0 : 0x80 + 0x10U * (c[0] == 0xF0);
    const unsigned highest = c[0] == 0xED ? 0x9F : 0xBF - 0x30U * (c[0] == 0xF4);

    if (length == 1 || c[0] > 0xF4 || c[1] < lowest || c[1] > highest)
        return c[0] < 0x80;
    for (size_t i = 2; i < length; i++) {
        if ((c[i] & UTF8_TAG_MASK) != UTF8_CONTINUATION)
            return 0;
    }
    return length;
}

void afe_text_clean(char *to, size_t size, const char *name)
{
    const char *end = to + size;

    for (const unsigned char *c = (const unsigned char *)name; *c;) {
        const size_t length = sequence_length(c);
        if ((size_t)(end - to) <= (length > 0 ? length : 2))
            break;
        if (*c < ' ' || *c == ASCII_DELETE || (length == 0 && *c < FIRST_PRINTABLE_LATIN1)) {
            *to++ = '?';
        } else if (length == 0) {
            *to++ = (char)(UTF8_LEAD_OF_TWO | *c >> 6);
            *to++ = (char)(UTF8_CONTINUATION | (*c & ~UTF8_TAG_MASK));
        } else {
            memcpy(to, c, length);
            to += length;
        }
        c += length > 0 ? length : 1;
    }
    *to = '\0';
}

char *afe_text_clean_copy(const char *name)
{
    const size_t size = 2 * strlen(name) + 1;
    char *copy = malloc(size);

    if (copy)
        afe_text_clean(copy, size, name);
    return copy;
}
