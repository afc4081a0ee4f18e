/*
 * A command's options as a table, from which both the parser and --help work:
 *
 *     #define FIELD(member) CLI_FIELD(afe_link_request, member)
 *
 *     static const cli_option options[] = {
 *         {"seed", "N", "draw other chips", cli_parse_whole, FIELD(seed), .most = UINT64_MAX},
 *         {0}};
 */
#ifndef AFEKIT_CLI_OPTION_H
#define AFEKIT_CLI_OPTION_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct cli_option cli_option;

/* Stores what `text` means in the request's field. For a flag, `text` is NULL. */
typedef bool cli_parse_fn(const cli_option *option, const char *text, void *field,
                          afe_error *error);

struct cli_option {
    const char *name;  /* without the hyphens */
    const char *value; /* what --help calls the value; NULL for a flag */
    const char *help;  /* may have several lines; NULL if another option's help covers it */
    cli_parse_fn *parse;
    size_t offset; /* of the field; without CLI_FIELD(), `parse` gets the whole request */
    size_t size;
    uint64_t least; /* of a whole number */
    uint64_t most;
    const char *unit;   /* of a quantity */
    const char *second; /* ends the error "'WORD' is a second ..." */
    char letter;        /* of the short form, if it has one */

    /* In place of a name: a table that commands share, for the structure in the field. */
    const cli_option *group;
};

#define CLI_FIELD(type, member)                                                                    \
    .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)

cli_parse_fn cli_parse_flag;              /* into a bool */
cli_parse_fn cli_parse_string;            /* into a const char * */
cli_parse_fn cli_parse_sole;              /* the same, but only once; needs `second` */
cli_parse_fn cli_parse_assignment;        /* KEY=VALUE, added to an afe_assignments */
cli_parse_fn cli_parse_list;              /* any text, likewise */
cli_parse_fn cli_parse_whole;             /* up to `most`, into an unsigned of 32 or 64 bits */
cli_parse_fn cli_parse_count;             /* the same from `least`, with the range in its error */
cli_parse_fn cli_parse_rate;              /* 1 Hz to 1000 GHz, into a double */
cli_parse_fn cli_parse_optional_whole;    /* up to `most`, into an afe_optional */
cli_parse_fn cli_parse_optional_quantity; /* in `unit`, into an afe_optional */

/* For an afe_link_options. */
extern const cli_option cli_link_options[];

#endif
