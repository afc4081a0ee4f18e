/*
 * A command's options as a table, from which the command line, its --help and the library all work:
 *
 *     #define FIELD(member) AFE_REQUEST_FIELD(afe_link_request, member)
 *
 *     static const afe_command_option options[] = {
 *         {"seed", "N", "draw other chips", afe_take_whole, FIELD(seed), .most = UINT64_MAX},
 *         {0}};
 */
#ifndef AFEKIT_COMMAND_OPTION_H
#define AFEKIT_COMMAND_OPTION_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct afe_command_option afe_command_option;

/* Stores what `text` means in the request's field. For a flag, `text` is NULL. */
typedef bool afe_take_fn(const afe_command_option *option, const char *text, void *field,
                         afe_error *error);

struct afe_command_option {
    const char *name;  /* without the hyphens */
    const char *value; /* what --help calls the value; NULL for a flag */
    const char *help;  /* may have several lines; NULL if another option's help covers it */
    afe_take_fn *parse;
    size_t offset; /* of the field; without AFE_REQUEST_FIELD(), `parse` gets the whole request */
    size_t size;
    uint64_t least; /* of a whole number */
    uint64_t most;
    const char *unit;   /* of a quantity */
    const char *second; /* ends the error "'WORD' is a second ..." */
    bool takes_array;   /* in place of a file's name */
    char letter;        /* of the short form, if it has one */

    /* In place of a name: a table that commands share, for the structure in the field. */
    const afe_command_option *group;
};

#define AFE_REQUEST_FIELD(type, member)                                                            \
    .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)

enum { AFE_MOST_OPTIONS = 46 };

/* Copies a table into `list`, with its groups' options in their places. Returns how many there are.
 */
size_t afe_unfold_options(const afe_command_option *table, afe_command_option *list);

afe_take_fn afe_take_flag;              /* into a bool */
afe_take_fn afe_take_string;            /* into a const char * */
afe_take_fn afe_take_sole;              /* the same, but only once; needs `second` */
afe_take_fn afe_take_assignment;        /* KEY=VALUE, added to an afe_assignments */
afe_take_fn afe_take_list;              /* any text, likewise */
afe_take_fn afe_take_whole;             /* up to `most`, into an unsigned of 32 or 64 bits */
afe_take_fn afe_take_count;             /* the same from `least`, with the range in its error */
afe_take_fn afe_take_rate;              /* 1 Hz to 1000 GHz, into a double */
afe_take_fn afe_take_optional_whole;    /* up to `most`, into an afe_optional */
afe_take_fn afe_take_optional_quantity; /* in `unit`, into an afe_optional */

/* For an afe_link_options. */
extern const afe_command_option afe_link_option_rows[];

#endif
