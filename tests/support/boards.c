#include "support/boards.h"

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

afe_board *open_board(const board_recipe *recipe)
{
    afe_error error;
    afe_board *board = afe_board_open(&recipe->setup, &error);

    require(board, "%s", error.text);
    return board;
}

/* Each {a,b} stands for one text with a and one with b. */
static const char *const modes[] = {
    "{ht82v24,ad9826} channels={r,g,b,rg,rb,gb,3} order={rgb,bgr} sampling=cds output={8x2,8x1}",
    "{ht82v24,ad9826} channels={r,g,b,rg,rb,gb,3} order={rgb,bgr} sampling=sha output={8x2,8x1}",
    "{ht82v24,ad9826} ccd-mono sampling=sha",
    "ht82v24 range=3V clamp={3V,4V} @hardware_spi=1",
    "ad9826 range=2V clamp={3V,4V} reference={internal,external}",
    "ht82v24 output=wm8x2 order={rgb,bgr} reset_shift={-1,0,1,2} vsmp_edge={rising,falling}",
    "ht82v24 output={wm8x2,wm4x4} channels=g reset_shift={-1,0,1,2} extra_latency={0,2}",
    "ht82v24 output=wm8x2 channels={r,rgb} vsmp_delay={1,2,3,4,5,6,7}",
    "ht82v24 output={wm8x2,wm4x4} cis vsmp_edge={rising,falling}",
    "ht82v24 output=wm8x2 sampling=sha",

    "{xrd9824,xrd98l23} {ccd-mono,ccd-stripe,ccd-rgb} offset_range={positive,centred}",
    "{xrd9824,xrd98l23} cis coupled={dc,ac} offset_range={positive,centred}",
    "{xrd9824,xrd98l23} {ccd-mono,ccd-stripe,ccd-rgb} invert=off coupled={dc,ac}",
    "{xrd9824,xrd98l23} cis dc_reference=vdcext cis_reference={off,on}",
    "{xrd9824,xrd98l23} cis invert=on coupled=ac @hardware_spi=1",
    "{xrd9824,xrd98l23} reference=external",
    "xrd9824 @avdd=3.3",
    "xrd98l23 ccd-odd-even",

    "{xrd9855,xrd9856,xrd98l55,xrd98l56} area-mono rstccd={on,off} @clk_pol={0,1}",
    "{xrd9855,xrd98l56} area-bayer timing={detect,clamp-and-cal} @frame_calibration={0,1}",
    "{xrd9856,xrd98l55} area-mono {timing=clamp-only,@enablecal_high=1} @hardware_spi=1",
};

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
    size_t visited = 0;
    char text[256];

    for (size_t i = 0; i < COUNT(modes); i++) {
        for (size_t number = 0; number < expand(modes[i], number, text); number++, visited++)
            visit(text);
    }
    return visited;
}
