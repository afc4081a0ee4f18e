/* Boards from one line of text. */
#ifndef AFEKIT_TESTS_BOARDS_H
#define AFEKIT_TESTS_BOARDS_H

#include "sim/imager/imager.h"
#include "support/tester.h"

typedef struct imager_recipe {
    char words[256];
    afe_config config;
    afe_imager_setup setup;
} imager_recipe;

/* "CHIP [SENSOR] [KEY=VALUE]... [@PARAM=VALUE]..." */
void write_recipe(imager_recipe *recipe, const char *text, size_t width, uint64_t seed);
afe_imager *open_imager(const imager_recipe *recipe);

/* Calls `visit` with the text of every mode of every chip, and returns how many there were. */
size_t for_every_mode(void (*visit)(const char *text));

#endif
