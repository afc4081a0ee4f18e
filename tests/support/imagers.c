#include "support/imagers.h"

#include <stdio.h>

void write_recipe(board_recipe *recipe, const char *text, size_t width, uint64_t seed)
{
    afe_error error = {""};
    char *rest = NULL;

    *recipe = (board_recipe){
        .setup = {.request = &recipe->request, .picture_width = width, .seed = seed}};
    snprintf(recipe->words, sizeof recipe->words, "%s", text);
    recipe->setup.chip = afe_find_chip(strtok_r(recipe->words, " ", &rest), &error);
    for (char *word = strtok_r(NULL, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (word[0] == '@')
            afe_assignments_add(&recipe->request.params, word + 1, &error);
        else if (strchr(word, '='))
            afe_assignments_add(&recipe->request.settings, word, &error);
        else
            recipe->setup.sensor = afe_find_sensor(word, &error);
    }
    require(error.text[0] == '\0', "%s: %s", text, error.text);
}

afe_imager *open_board(const board_recipe *recipe)
{
    afe_error error;
    afe_imager *board = afe_imager_open(&recipe->setup, &error);

    require(board, "%s", error.text);
    return board;
}

/* Writes the text with this number, and returns how many the pattern has. */
static size_t expand(const char *pattern, size_t number, char *text)
{
    size_t total = 1;

    for (; *pattern; pattern++) {
        if (*pattern != '{') {
            *text++ = *pattern;
            continue;
        }
        const char *end = strchr(pattern, '}');
        size_t choices = 1;
        for (const char *c = pattern; c < end; c++)
            choices += *c == ',';
        for (size_t choice = 0; ++pattern < end;) {
            if (*pattern == ',')
                choice++;
            else if (choice == number / total % choices)
                *text++ = *pattern;
        }
        total *= choices;
    }
    *text = '\0';
    return total;
}

size_t for_every_mode(void (*visit)(const char *text))
{
    FILE *modes = fopen(MODES_FILE, "r");
    size_t visited = 0;
    char pattern[256];
    char text[256];

    require(modes, "cannot open %s", MODES_FILE);
    while (fgets(pattern, sizeof pattern, modes)) {
        pattern[strcspn(pattern, "#\n")] = '\0';
        for (size_t number = 0; pattern[0] && number < expand(pattern, number, text);
             number++, visited++)
            visit(text);
    }
    fclose(modes);
    return visited;
}
