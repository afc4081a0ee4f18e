/*
 * An ideal chip and sensor on a pipe, for a host that runs in another program.
 *
 * usage: parts_tool "CHIP SENSOR [KEY=VALUE]... [@PARAM=VALUE]..." PICTURE [INVERTED_PIN]...
 *
 * The settings only choose the buffer between the two parts: the host must write the registers.
 * Each line of the input has a time in picoseconds and two words:
 *
 *     PIN 0|1|z     moves a pin. All moves of one time happen together
 *     frame HEX     writes a register as that SPI transfer would
 *     read bus      prints the data bus, with 0 for a bit that is undefined
 *     read volts    prints the chip's first input
 *
 * The findings go to standard error at the end, and the status is 1 if any is an error.
 */
#include "report/render.h"
#include "support/imagers.h"
#include "tools/common/scene.h"

#include <inttypes.h>

typedef struct parts {
    afe_board board;
    afe_scene scene;
    uint64_t inverted;
    afe_pins pins;
    int64_t time_ps;
} parts;

static uint64_t find_pin(const parts *p, const char *name)
{
    const uint64_t pin = afe_part_pin(p->board.chip->part, name) |
                         afe_part_pin(p->board.sensor->model.part, name) << AFE_SENSOR_PIN_BASE;

    require(pin, "no pin is named %s", name);
    return pin;
}

static void step(parts *p)
{
    const uint64_t chip_pins = AFE_PIN(AFE_SENSOR_PIN_BASE) - 1;
    const afe_pins pins = p->pins;

    afe_model_step(p->board.chip, p->time_ps,
                   (afe_pins){.level = pins.level & chip_pins, .driven = pins.driven & chip_pins});
    afe_model_step(&p->board.sensor->model, p->time_ps,
                   (afe_pins){.level = pins.level >> AFE_SENSOR_PIN_BASE,
                              .driven = pins.driven >> AFE_SENSOR_PIN_BASE});
}

static void answer(parts *p, const char *what)
{
    const afe_model *chip = p->board.chip;
    const uint64_t bus = afe_data_pins(chip->part, &p->board.chip_info->family->wiring);

    step(p);
    if (strcmp(what, "volts") == 0)
        printf("%f\n", (double)chip->analog(chip->analog_context, 0, p->time_ps));
    else
        printf("%" PRIu64 "\n",
               (chip->outputs.level & ~chip->outputs.unknown & bus) >> __builtin_ctzll(bus));
    fflush(stdout);
}

static void obey(parts *p, const char *verb, const char *object)
{
    const afe_frontend_class *frontend = p->board.chip->part->frontend;

    if (strcmp(verb, "read") == 0) {
        answer(p, object);
    } else if (strcmp(verb, "frame") == 0) {
        const afe_frame_fields write =
            afe_decode_spi(frontend, (uint16_t)strtoul(object, NULL, 16));
        frontend->store(p->board.chip, (unsigned)afe_register_slot(frontend, write.address),
                        write.word);
    } else {
        const uint64_t pin = find_pin(p, verb);

        p->pins.driven = *object == 'z' ? p->pins.driven & ~pin : p->pins.driven | pin;
        p->pins.level = (p->pins.level & ~pin) | (((*object == '1' ? pin : 0) ^ p->inverted) & pin);
    }
}

static void open_parts(parts *p, const imager_recipe *recipe, const char *picture)
{
    const afe_config params = {.params = recipe->config.params};
    afe_imager *designed = open_imager(recipe);
    afe_error error;

    require(afe_scene_open(&p->scene, &p->board,
                           (afe_board_setup){recipe->setup.chip, recipe->setup.sensor,
                                             .config = &params, .specimen.ideal = true},
                           picture, true, &error),
            "%s", error.text);
    memcpy(p->board.feeds, designed->board.feeds, sizeof p->board.feeds);
    p->board.dc_input_v = designed->board.dc_input_v;
    afe_imager_close(designed);
}

int main(int argc, char **argv)
{
    static parts p;
    imager_recipe recipe;
    afe_findings findings = {.count = 0};
    char line[100];
    int status = 0;

    require(argc >= 3, "too few arguments");
    write_recipe(&recipe, argv[1], 2, 0);
    recipe.setup.ideal = true;
    open_parts(&p, &recipe, argv[2]);
    for (int i = 3; i < argc; i++)
        p.inverted |= find_pin(&p, argv[i]);

    while (fgets(line, sizeof line, stdin)) {
        char *rest = NULL;
        const int64_t time_ps = strtoll(line, &rest, 10);
        const char *verb = strtok_r(rest, " \n", &rest);
        const char *object = strtok_r(NULL, " \n", &rest);

        require(verb && object && time_ps >= p.time_ps, "a bad line");
        if (time_ps > p.time_ps)
            step(&p);
        p.time_ps = time_ps;
        obey(&p, verb, object);
    }

    afe_board_findings(&p.board, &findings);
    for (size_t i = 0; i < findings.count; i++) {
        afe_render_finding("", &findings.items[i], stderr, (afe_render_style){0});
        status |= findings.items[i].severity == AFE_SEVERITY_ERROR;
    }
    afe_scene_close(&p.scene);
    afe_board_close(&p.board);
    return status;
}
