#include "cli/parser.h"

#include "base/names.h"

#include <assert.h>
#include <getopt.h>
#include <string.h>

enum { MOST_OPTIONS = 48, HELP_COLUMN = 22 };

/* What getopt_long() returns for a word that is no option, and for the first of a list. */
enum { OPERAND = 1, FIRST_OPTION = 256 };

/* A command's options with its groups unfolded, and then the program's own. */
typedef struct option_list {
    cli_option items[MOST_OPTIONS];
    size_t count;
    size_t request_count; /* how many of them fill the request */
} option_list;

static const cli_option json_option = {"json", NULL, "print one JSON object", cli_parse_flag,
                                       CLI_FIELD(cli_choices, json)};
static const cli_option help_option = {
    "help", NULL, NULL, cli_parse_flag, CLI_FIELD(cli_choices, help), .letter = 'h'};

/* `base` is the offset of the structure that the option's field is in. */
static void add_option(option_list *list, cli_option option, size_t base)
{
    assert(list->count < MOST_OPTIONS);
    option.offset += base;
    list->items[list->count++] = option;
}

static void list_options(const cli_command *command, option_list *list)
{
    list->count = 0;
    for (const cli_option *row = command->options; row->name || row->group; row++) {
        if (row->name)
            add_option(list, *row, 0);
        for (const cli_option *shared = row->group; shared && shared->name; shared++)
            add_option(list, *shared, row->offset);
    }
    list->request_count = list->count;
    if (!command->streams_to_stdout)
        add_option(list, json_option, 0);
    add_option(list, help_option, 0);
}

/* A leading "-" keeps the words in their order, and ":" keeps getopt_long() from printing. */
static void describe_to_getopt(const option_list *list, struct option *names, char *letters)
{
    letters = stpcpy(letters, "-:");
    for (size_t i = 0; i < list->count; i++) {
        const cli_option *option = &list->items[i];

        names[i] = (struct option){option->name, option->value ? required_argument : no_argument,
                                   NULL, option->letter ? option->letter : FIRST_OPTION + (int)i};
        if (option->letter)
            *letters++ = option->letter;
        if (option->letter && option->value)
            *letters++ = ':';
    }
}

static bool reject_option(const option_list *list, const char *word, afe_error *error)
{
    afe_names names = {0};
    char name[64];
    size_t index = 0;

    if (strncmp(word, "--", 2) != 0)
        return afe_fail(error, "unknown option '-%c'; see --help", optopt);
    for (size_t i = 0; i < list->count; i++)
        afe_names_add(&names, list->items[i].name);
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
    if (afe_names_find(&names, "option", name, &index, error))
        afe_error_set(error, "'%s' should be '--%s'", word, names.items[index]);
    return false;
}

static bool take(const cli_option *option, const char *text, void *structure, afe_error *error)
{
    return option->parse(option, text, (char *)structure + option->offset, error);
}

static bool take_operand(const cli_command *command, const char *word, void *request,
                         afe_error *error)
{
    if (!command->operand.parse)
        return afe_fail(error, "'%s' takes options only, and not '%s'", command->name, word);
    return take(&command->operand, word, request, error);
}

bool cli_parse_words(const cli_command *command, int argc, char **argv, void *request,
                     cli_choices *choices, afe_error *error)
{
    struct option names[MOST_OPTIONS + 1] = {0};
    char letters[2 * MOST_OPTIONS + 3] = "";
    option_list list;
    bool done = true;
    int code = 0;

    list_options(command, &list);
    describe_to_getopt(&list, names, letters);
    while (done && !choices->help && (code = getopt_long(argc, argv, letters, names, NULL)) != -1) {
        size_t index = 0;
        while (index < list.count && names[index].val != code)
            index++;

        if (index < list.count)
            done = take(&list.items[index], optarg, index < list.request_count ? request : choices,
                        error);
        else if (code == OPERAND)
            done = take_operand(command, optarg, request, error);
        else if (code == ':')
            done = afe_fail(error, "%s needs a value", argv[optind - 1]);
        else
            done = reject_option(&list, argv[optind - 1], error);
    }
    while (done && !choices->help && optind < argc) /* the words after "--" */
        done = take_operand(command, argv[optind++], request, error);
    return done;
}

static void print_option(const cli_option *option)
{
    int column = option->letter ? printf("  -%c", option->letter) : printf("  --%s", option->name);

    if (option->value)
        column += printf(" %s", option->value);
    for (const char *line = option->help; *line; column = 0) {
        const int length = (int)strcspn(line, "\n");
        printf("%*s%.*s\n", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, line);
        line += length + (line[length] == '\n');
    }
}

void cli_print_help(const cli_command *command)
{
    option_list list;

    list_options(command, &list);
    printf("usage: %s\n%s\n", command->usage, command->description);
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i].help)
            print_option(&list.items[i]);
    }
    printf("\n%s", command->examples);
}
