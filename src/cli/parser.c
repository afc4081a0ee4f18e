#include "cli/parser.h"

#include "base/names.h"

#include <getopt.h>
#include <string.h>

enum { MOST_OPTIONS = AFE_MOST_OPTIONS + 2, HELP_COLUMN = 22 };

/* What getopt_long() returns for a word that is no option, and for the first of a list. */
enum { OPERAND = 1, FIRST_OPTION = 256 };

/* A command's options with its groups unfolded, and then the program's own. */
typedef struct option_list {
    afe_command_option items[MOST_OPTIONS];
    size_t count;
    size_t request_count; /* how many of them fill the request */
} option_list;

static const afe_command_option json_option = {"json", NULL, "print one JSON object", afe_take_flag,
                                               AFE_REQUEST_FIELD(cli_choices, json)};
static const afe_command_option help_option = {
    "help", NULL, NULL, afe_take_flag, AFE_REQUEST_FIELD(cli_choices, help), .letter = 'h'};

static void list_options(const afe_command *command, option_list *list)
{
    list->count = list->request_count = afe_unfold_options(command->options, list->items);
    if (!command->streams_to_stdout)
        list->items[list->count++] = json_option;
    list->items[list->count++] = help_option;
}

/* A leading "-" keeps the words in their order, and ":" keeps getopt_long() from printing. */
static void describe_to_getopt(const option_list *list, struct option *names, char *letters)
{
    letters = stpcpy(letters, "-:");
    for (size_t i = 0; i < list->count; i++) {
        const afe_command_option *option = &list->items[i];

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

static bool take(const afe_command_option *option, const char *text, void *structure,
                 afe_error *error)
{
    return option->parse(option, text, (char *)structure + option->offset, error);
}

static bool take_operand(const afe_command *command, const char *word, void *request,
                         afe_error *error)
{
    if (!command->operand.parse)
        return afe_fail(error, "'%s' takes options only, and not '%s'", command->name, word);
    return take(&command->operand, word, request, error);
}

/* What the words of one command are parsed with, and into. */
typedef struct parser {
    const afe_command *command;
    option_list list;
    struct option names[MOST_OPTIONS + 1];
    char letters[2 * MOST_OPTIONS + 3];
    void *request;
    cli_choices *choices;
} parser;

/* Acts on what getopt_long() has returned. */
static bool take_code(const parser *p, int code, const char *last_word, afe_error *error)
{
    size_t index = 0;

    while (index < p->list.count && p->names[index].val != code)
        index++;
    if (index < p->list.count)
        return take(&p->list.items[index], optarg,
                    index < p->list.request_count ? p->request : p->choices, error);
    if (code == OPERAND)
        return take_operand(p->command, optarg, p->request, error);
    if (code == ':')
        return afe_fail(error, "%s needs a value", last_word);
    return reject_option(&p->list, last_word, error);
}

/* Parses up to the end of the words, or up to an @FILE, which it reads into `file`. */
static bool parse_up_to_file(const parser *p, cli_words *words, cli_words **file, afe_error *error)
{
    const int argc = words->count - words->parsed;
    char **argv = words->items + words->parsed;
    bool done = true;
    int code = 0;

    optind = 0; /* makes getopt_long() start afresh */
    while (done && !*file && !p->choices->help &&
           (code = getopt_long(argc, argv, p->letters, p->names, NULL)) != -1) {
        if (code == OPERAND && cli_names_option_file(optarg)) {
            *file = cli_read_option_file(words, optarg, error);
            done = *file != NULL;
        } else {
            done = take_code(p, code, argv[optind - 1], error);
        }
    }
    while (done && code == -1 && optind < argc) /* the words after "--" */
        done = take_operand(p->command, argv[optind++], p->request, error);
    words->parsed += optind - 1;
    if (!done)
        cli_locate_error(words, words->parsed, error);
    return done;
}

bool cli_parse_words(const afe_command *command, cli_words *command_line, void *request,
                     cli_choices *choices, afe_error *error)
{
    parser p = {.command = command, .request = request, .choices = choices};

    list_options(command, &p.list);
    describe_to_getopt(&p.list, p.names, p.letters);
    for (cli_words *words = command_line; words && !choices->help;) {
        cli_words *file = NULL;
        if (!parse_up_to_file(&p, words, &file, error))
            return false;
        words = file ? file : words->named_by;
    }
    return true;
}

static void print_option(const afe_command_option *option)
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

void cli_print_help(const afe_command *command)
{
    option_list list;

    list_options(command, &list);
    printf("usage: %s\n%s\n", command->usage, command->description);
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i].help)
            print_option(&list.items[i]);
    }
    if (list.request_count > 0)
        printf("%-*s%s\n", HELP_COLUMN, "  @FILE", "the options in that file");
    printf("\n%s", command->examples);
}
