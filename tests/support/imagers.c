#include "support/imagers.h"

#include <stdio.h>

void write_recipe(imager_recipe *recipe, const char *text, size_t width, uint64_t seed)
{
    afe_error error = {""};
    char *rest = NULL;

    *recipe =
        (imager_recipe){.setup = {.config = &recipe->config, .picture_width = width, .seed = seed}};
    snprintf(recipe->words, sizeof recipe->words, "%s", text);
    recipe->setup.chip =
        afe_catalog_find(AFE_FRONT_ENDS, strtok_r(recipe->words, " ", &rest), &error);
    for (char *word = strtok_r(NULL, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (word[0] == '@')
            afe_assignments_add(&recipe->config.params, word + 1, &error);
        else if (strchr(word, '='))
            afe_assignments_add(&recipe->config.settings, word, &error);
        else
            recipe->setup.sensor = afe_catalog_find(AFE_SENSORS, word, &error);
    }
    require(error.text[0] == '\0', "%s: %s", text, error.text);
}

afe_imager *open_imager(const imager_recipe *recipe)
{
    afe_error error;
    afe_imager *imager = afe_imager_open(&recipe->setup, &error);

    require(imager, "%s", error.text);
    return imager;
}

/* Writes expansion `number` of a pattern with {a,b} choices. Returns how many expansions it has. */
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
