#include "cli/words.h"

#include "format/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Far more than any command takes. It stops a capture that was named as @FILE by mistake. */
enum { MAX_WORDS = 4096 };

#define NO_BREAK_SPACE "\xC2\xA0"

bool cli_names_option_file(const char *word)
{
    struct stat status;

    return word[0] == '@' && word[1] != '\0' && lstat(word, &status) != 0;
}

/* The bytes of the blank at `text`, or 0. Text that is copied from a web page has no-break ones. */
static size_t blank_length(const char *text)
{
    if (strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0)
        return strlen(NO_BREAK_SPACE);
    return *text == ' ' || *text == '\t' || *text == '\f' || *text == AFE_DOS_EOF;
}

static char *skip_blanks(char *text)
{
    while (blank_length(text) > 0)
        text += blank_length(text);
    return text;
}

/* A lone backslash ends the lines of a command that was pasted from a shell. */
static bool is_end_of_line(char *text)
{
    return *text == '\0' || *text == '#' || (*text == '\\' && *skip_blanks(text + 1) == '\0');
}

/* Removes the quotes of a word and ends it, in place. Returns the rest, or NULL for an open quote.
 */
static char *cut_word(char *word)
{
    char *from = word;
    char quote = '\0';

    for (; *from && (quote || blank_length(from) == 0); from++) {
        if (*from == quote)
            quote = '\0';
        else if (!quote && (*from == '\'' || *from == '"'))
            quote = *from;
        else
            *word++ = *from;
    }
    from = skip_blanks(from);
    *word = '\0';
    return quote ? NULL : from;
}

static bool add_word(cli_words *words, const char *word, uint64_t line_number, afe_error *error)
{
    if (words->count == MAX_WORDS)
        return afe_fail(error, "it has too many words for a file of options");
    words->line_numbers[words->count] = line_number;
    words->items[words->count] = strdup(word);
    return words->items[words->count++] || afe_fail_memory(error);
}

static bool add_line(cli_words *words, const afe_text *text, char *line, afe_error *error)
{
    for (char *word = skip_blanks(line); !is_end_of_line(word);) {
        char *rest = cut_word(word);
        if (!rest)
            return afe_text_fail(text, error, "a quote is not closed");
        if (!add_word(words, word, afe_text_line_number(text), error))
            return false;
        word = rest;
    }
    return true;
}

static bool add_lines(cli_words *words, const afe_input *input, afe_error *error)
{
    if (!input->file)
        return afe_fail(error, "it is a folder");

    afe_text *text = afe_text_open(input, error);
    bool done = text != NULL;
    for (char *line = NULL; done && (line = afe_text_line(text));)
        done = add_line(words, text, line, error);
    done = done && afe_text_check(text, error);
    afe_text_close(text);
    return done;
}

static bool read_words(cli_words *words, const char *path, afe_error *error)
{
    struct stat status = {0};
    afe_input input;

    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0)
        return true;
    words->device = status.st_dev;
    words->inode = status.st_ino;
    for (const cli_words *outer = words->named_by; outer->named_by; outer = outer->named_by) {
        if (outer->device == words->device && outer->inode == words->inode)
            return afe_fail(error, "this file of options includes itself");
    }

    const bool done = afe_input_open(&input, path, error) && add_lines(words, &input, error);
    afe_input_close(&input);
    return done;
}

cli_words *cli_read_option_file(cli_words *named_by, const char *word, afe_error *error)
{
    cli_words *words = calloc(1, sizeof *words);

    if (words) {
        *words = (cli_words){.items = calloc(MAX_WORDS + 1, sizeof *words->items),
                             .line_numbers = calloc(MAX_WORDS, sizeof *words->line_numbers),
                             .named_by = named_by,
                             .next = named_by->next};
        named_by->next = words;
    }
    if (words && words->items && words->line_numbers
            ? add_word(words, word, 0, error) && read_words(words, word + 1, error)
            : afe_fail_memory(error))
        return words;
    afe_error_prefix(error, word);
    return NULL;
}

void cli_free_option_files(cli_words *command_line)
{
    while (command_line->next) {
        cli_words *file = command_line->next;

        command_line->next = file->next;
        for (int i = 0; i < file->count; i++)
            free(file->items[i]);
        free(file->items);
        free(file->line_numbers);
        free(file);
    }
}

void cli_locate_error(const cli_words *words, int item, afe_error *error)
{
    char line[32];

    if (!words->named_by)
        return;
    snprintf(line, sizeof line, "line %" PRIu64, words->line_numbers[item]);
    afe_error_prefix(error, line);
    afe_error_prefix(error, words->items[0]);
}
