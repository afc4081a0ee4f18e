#include "verilog/module.h"

#include "model/isl34341/isl34341.h"
#include "report/render.h"
#include "tools/common/scene.h"
#include "verilog/follower.h"

#include <stdlib.h>

#define TOGGLE (1U << AFE_WORD_BITS)

enum { MOST_MODULES = 256 };

/* What decides whether a sensor's output may be sampled. */
typedef struct output_stage {
    int64_t step_ps;
    bool in_reset;
} output_stage;

typedef struct module {
    afe_board board;
    afe_model *model; /* its one part */
    afe_scene scene;
    char prefix[256]; /* of its findings */
    bool has_two_states;
    const afe_module_io *io;
    size_t findings_seen;
    int errors;
    uint32_t serial_in, serial_out;
    afe_follower inputs[AFE_VIDEO_INPUTS];             /* of a chip */
    afe_analog_source outputs[AFE_MAX_SENSOR_OUTPUTS]; /* of a sensor */
    output_stage earlier_stage;                        /* before the sensor's latest instant */
} module;

static module *modules[MOST_MODULES];
static int module_count;
static afe_analog_source *sources;

static void print_new_findings(module *m)
{
    const afe_findings *findings = &m->model->findings;

    for (; m->findings_seen < findings->count; m->findings_seen++) {
        const afe_finding *finding = &findings->items[m->findings_seen];
        if (m->has_two_states && strstr(finding->rule, "contention"))
            continue;
        m->errors += finding->severity == AFE_SEVERITY_ERROR;
        afe_render_finding(m->prefix, finding, stdout,
                           (afe_render_style){AFE_SPELL_AS_FLAG, afe_wants_colour(stdout)});
        fflush(stdout);
    }
}

static void swap_stage(afe_sensor *sensor, output_stage *stage)
{
    const output_stage present = {sensor->step_ps, sensor->in_reset};

    sensor->step_ps = stage->step_ps;
    sensor->in_reset = stage->in_reset;
    *stage = present;
}

/* As on a board, a sample comes before a sensor's edge of the same instant, whichever runs first.
 */
static void judge_sample(const afe_analog_source *source, int64_t time_ps)
{
    module *m = source->owner;
    afe_sensor *sensor = m->scene.sensor;
    const bool is_ahead = sensor->step_ps >= time_ps;

    if (is_ahead)
        swap_stage(sensor, &m->earlier_stage);
    (void)afe_sensor_voltage(sensor, source->output, time_ps);
    if (is_ahead)
        swap_stage(sensor, &m->earlier_stage);
    print_new_findings(m);
}

/* The module wakes for each sample, so the bench's present voltage is the one for `time_ps`. */
static float input_voltage(void *context, unsigned input, int64_t time_ps)
{
    const module *m = context;
    const afe_analog_source *source =
        input < AFE_VIDEO_INPUTS ? afe_follower_source(&m->inputs[input], time_ps) : NULL;

    if (source)
        judge_sample(source, time_ps);
    return (float)m->io->volts_in[input];
}

static bool create(module *m, const afe_module_setup *setup, char *words, afe_error *error)
{
    const afe_part_info *info = afe_catalog_find(AFE_ALL_PARTS, setup->part, error);
    afe_config config = {0};
    char *rest = NULL;

    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (!afe_assignments_add(&config.params, word, error))
            return false;
    }
    if (!info)
        return false;

    /* The bench makes every connection, so each module is a board with one part. */
    const bool is_sensor = info->part->sensor != NULL;
    const afe_board_setup board = {.chip = is_sensor ? NULL : info,
                                   .sensor = is_sensor ? info : NULL,
                                   .host = AFE_HOST_EXTERNAL,
                                   .config = &config,
                                   .specimen = {.ideal = setup->is_ideal,
                                                .seed = (uint32_t)setup->seed,
                                                .analog = input_voltage,
                                                .analog_context = m}};
    if (!afe_scene_open(&m->scene, &m->board, board, setup->picture[0] ? setup->picture : NULL,
                        setup->is_linear, error))
        return false;
    m->model = is_sensor ? &m->board.sensor->model : m->board.chip;
    for (unsigned i = 0; is_sensor && i < m->scene.sensor->kind->outputs; i++) {
        m->outputs[i] = (afe_analog_source){.owner = m, .output = i, .next = sources};
        sources = &m->outputs[i];
    }
    m->has_two_states = setup->has_two_states;
    snprintf(m->prefix, sizeof m->prefix, "%s: ", setup->instance);
    return true;
}

int afe_module_open(const afe_module_setup *setup)
{
    module *m = calloc(1, sizeof *m);
    char *words = strdup(setup->params);
    afe_error error = {"too many modules"};
    const bool done = m && words && module_count < MOST_MODULES && create(m, setup, words, &error);

    free(words);
    if (done) {
        modules[module_count] = m;
        return module_count++;
    }
    afe_spell_arguments(error.text, AFE_SPELL_AS_FLAG);
    printf("%s: %s\n", setup->instance, error.text);
    if (m) {
        afe_scene_close(&m->scene);
        afe_board_close(&m->board);
    }
    free(m);
    return -1;
}

/* A wire that the chip drives is the host's too only if the two fight. */
static afe_pins inputs_of(const module *m, afe_pins wires)
{
    const afe_pins own = m->model->outputs;
    const uint64_t open_drain = m->model->part->open_drain;
    const uint64_t in_contention = wires.unknown & ~own.unknown;

    wires.level |= open_drain & ~wires.driven;
    wires.driven = (wires.driven & (~own.driven | in_contention)) | open_drain;
    return wires;
}

static void step_sensor(module *m, afe_module_io *io)
{
    afe_sensor *sensor = m->scene.sensor;

    m->scene.is_dark = (io->wires.level & AFE_PIN(AFE_DARK_PIN)) != 0;
    m->scene.is_white = (io->wires.level & AFE_PIN(AFE_WHITE_PIN)) != 0;
    if (sensor->step_ps < io->time_ps)
        m->earlier_stage = (output_stage){sensor->step_ps, sensor->in_reset};
    io->outputs = afe_model_step(m->model, io->time_ps, io->wires);
    for (unsigned output = 0; output < sensor->kind->outputs; output++) {
        io->volts_out[output] = (double)afe_sensor_level(sensor, output, io->time_ps);
        afe_analog_source_update(&m->outputs[output], io->volts_out[output], io->time_ps);
    }

    /* A real can only step, so the output settles in two. */
    const int64_t halfway_ps = sensor->step_ps + sensor->settling_ps / 4;
    const int64_t settled_ps = sensor->step_ps + sensor->settling_ps;
    io->next_ps = io->time_ps < halfway_ps ? halfway_ps : settled_ps;
}

/* A serializer sends a word for each clock, and a deserializer answers each. */
static void exchange_words(module *m, afe_module_io *io, unsigned clocks_before)
{
    const isl_chip *chip = (const isl_chip *)m->model;
    const bool has_come = ((io->serial_in ^ m->serial_in) & TOGGLE) != 0;

    m->serial_in = io->serial_in;
    if (has_come)
        afe_isl34341_serio_in(m->model, io->time_ps, io->serial_in & AFE_WORD_MASK);
    if (isl_is_serializer(chip) ? chip->core.pipeline_head != clocks_before : has_come)
        m->serial_out = (~m->serial_out & TOGGLE) | afe_isl34341_serio_out(m->model);
    io->serial_out = m->serial_out;
}

static void step_chip(module *m, afe_module_io *io)
{
    const bool is_link = m->model->part == &afe_isl34341_part;
    const unsigned clocks_before = is_link ? ((const isl_chip *)m->model)->core.pipeline_head : 0;

    for (unsigned input = 0; input < AFE_VIDEO_INPUTS; input++)
        afe_follower_update(&m->inputs[input], sources, io->volts_in[input], io->time_ps);
    afe_model_step(m->model, io->time_ps, inputs_of(m, io->wires));
    if (is_link)
        exchange_words(m, io, clocks_before);
    io->outputs = m->model->outputs;
    io->next_ps = m->model->next_event_ps;
}

void afe_module_step(int handle, afe_module_io *io)
{
    module *m = modules[handle];

    m->io = io;
    if (m->scene.sensor)
        step_sensor(m, io);
    else
        step_chip(m, io);
    print_new_findings(m);
    io->errors = m->errors;
    if (io->next_ps == AFE_NEVER || io->next_ps <= io->time_ps)
        io->next_ps = -1;
}
