/*
 * The words of a command line, or of a file of options that it names as @FILE.
 *
 * In a file, blanks and line ends separate the words. Single or double quotes keep blanks in a
 * word, and a word that starts with # begins a comment. Nothing is expanded or escaped, so a
 * Windows path keeps its backslashes.
 */
#ifndef AFEKIT_CLI_WORDS_H
#define AFEKIT_CLI_WORDS_H

#include "base/error.h"

#include <stdint.h>
#include <sys/types.h>

typedef struct cli_words {
    char **items; /* as in argv, the first is no argument: for a file it is @FILE */
    int count;
    int parsed; /* how many of the arguments the parser has finished with */

    /* The rest is for a file. */
    struct cli_words *named_by; /* NULL for the command line */
    struct cli_words *next;     /* the command line heads a list of all the files that were read */
    uint64_t *line_numbers;     /* of each item */
    dev_t device;
    ino_t inode;
} cli_words;

/* True for @FILE, unless a file is called just that, with the @. */
bool cli_names_option_file(const char *word);

/* Reads the file of the word @FILE. Its words last until cli_free_option_files(). */
cli_words *cli_read_option_file(cli_words *named_by, const char *word, afe_error *error);

void cli_free_option_files(cli_words *command_line);

/* If the words are a file's, puts its name and the line of this item before the error. */
void cli_locate_error(const cli_words *words, int item, afe_error *error);

#endif
