/* Supplies, reset, the step and the output pins. */
#include "model/isl34341/isl34341.h"

static const afe_rule supply_3v3 = {"VDD_IO", AFE_SEVERITY_ERROR, "V",
                                    "the 3.3 V supply is out of range", "Supply 3.0 to 3.6 V."};
static const afe_rule supply_1v8 = {"VDD_CR", AFE_SEVERITY_ERROR, "V",
                                    "the 1.8 V supply is out of range", "Supply 1.7 to 1.9 V."};
static const afe_rule bias = {"REF_RES", AFE_SEVERITY_ERROR, "ohm",
                              "the bias resistor is out of range", "Fit 3.16 kOhm, 1 %."};
static const afe_rule coupling = {
    "serio-coupling", AFE_SEVERITY_ERROR, "nF", "the coupling capacitors are not 27 nF",
    "Fit 27 nF: less weakens the signal at low rates, and more slows the side channel."};
static const afe_rule supply_order = {"supply-order", AFE_SEVERITY_ERROR, NULL,
                                      "the 1.8 V supply is up while the 3.3 V one is down",
                                      "Bring 3.3 V up first and down last."};
static const afe_rule test_pin = {"TEST_EN", AFE_SEVERITY_ERROR, NULL, "TEST_EN is high",
                                  "Ground it."};
static const afe_rule contention = {"bus-contention", AFE_SEVERITY_ERROR, NULL,
                                    "the host drives the video pins of a deserializer",
                                    "Tie VIDEO_TX high for a serializer."};

/* In pixel clocks. A parameter of 0 leaves it to the seed, within the datasheet's range. */
static unsigned draw_latency(const afe_model *model, enum isl_param param, unsigned typical,
                             unsigned maximum)
{
    const unsigned minimum = 4;

    if (model->params[param] != 0)
        return (unsigned)model->params[param];
    return model->ideal ? typical
                        : minimum + afe_random_bits(afe_stream_for(model->seed, "latency"), param) %
                                        (maximum - minimum + 1);
}

/* A parameter of 0 leaves it to the seed. The datasheet's limits are uneven about the typical. */
static double draw_amplitude_v(const afe_model *model)
{
    const double spread =
        model->ideal ? 0 : (double)afe_spread(afe_stream_for(model->seed, "VOD"), 0);

    if (model->params[ISL_AMPLITUDE] != 0)
        return model->params[ISL_AMPLITUDE];
    return AFE_SERIO_TYPICAL_V +
           fabs(spread) *
               ((spread < 0 ? AFE_SERIO_LEAST_V : AFE_SERIO_MOST_V) - AFE_SERIO_TYPICAL_V);
}

static void reset(isl_chip *chip)
{
    chip->core = (isl_core){.control = ISL_SIDE_ON,
                            .clock_since_ps = AFE_NEVER,
                            .clock_rose_ps = AFE_NO_TIME,
                            .word_ps = AFE_NO_TIME};
}

void afe_isl_power_on(afe_model *model)
{
    isl_chip *chip = (isl_chip *)model;
    const double *params = model->params;

    afe_8b10b_init(&chip->code);
    chip->tx_latency = draw_latency(model, ISL_TX_LATENCY, 7, 10);
    chip->rx_latency = draw_latency(model, ISL_RX_LATENCY, 9, 14);
    chip->jitter = afe_stream_for(model->seed, "pclk jitter");
    /* Up to 3 ns either way. With the slew time added, that is inside tDV's -4.7 to 5.5 ns. */
    chip->data_skew_ps =
        model->ideal ? 0 : lroundf(3000 * afe_spread(afe_stream_for(model->seed, "tDV"), 0));
    chip->amplitude_v = draw_amplitude_v(model);
    afe_isl_load_map(chip);
    reset(chip);

    afe_check_param(model, &supply_3v3, params[ISL_SUPPLY_3V3], 3.0, 3.6);
    afe_check_param(model, &supply_1v8, params[ISL_SUPPLY_1V8], 1.7, 1.9);
    afe_check_param(model, &bias, params[ISL_REF_RES], 3128, 3192);
    /* 27 nF, with an assumed tolerance of 10 %. */
    afe_check_param(model, &coupling, round(params[ISL_COUPLING] * 1e12) / 1e3, 24.3, 29.7);
}

/* Flags the rule when a condition becomes true, and not again while it lasts. */
static void flag_onset(isl_chip *chip, bool *was, bool is, const afe_rule *rule)
{
    if (is && !*was)
        afe_flag(&chip->model.findings, rule, chip->model.time_ps);
    *was = is;
}

static void update_power(isl_chip *chip, afe_events edges)
{
    const afe_model *model = &chip->model;
    const bool has_3v3 = afe_is_high_or_absent(model, ISL_VDD_IO);

    flag_onset(chip, &chip->supplies_reversed, afe_is_high(model, ISL_VDD_CR) && !has_3v3,
               &supply_order);
    flag_onset(chip, &chip->test_enabled, afe_is_high(model, ISL_TEST_EN), &test_pin);

    /* A supply with no rising edge was on before the simulation, and has settled. */
    const bool powered = has_3v3 && afe_is_high_or_absent(model, ISL_VDD_CR);
    if (powered && !chip->powered) {
        chip->powered_ps =
            (edges & (AFE_RISE(ISL_VDD_IO) | AFE_RISE(ISL_VDD_CR))) ? model->time_ps : AFE_NO_TIME;
        chip->clock_seen = false;
    }
    chip->powered = powered;

    const bool running = powered && afe_is_high_or_absent(model, ISL_RSTB) && !chip->test_enabled;
    if (!running && chip->running)
        reset(chip);
    chip->running = running;
}

static void drive_outputs(isl_chip *chip)
{
    afe_model *model = &chip->model;
    isl_core *core = &chip->core;
    const uint64_t video = afe_delayed_at(&core->video_out, model->time_ps) ^ isl_polarity(chip);
    const uint64_t clock = afe_delayed_at(&core->clock_out, model->time_ps);
    const bool pulls_sda =
        afe_delayed_at(&core->slave.pulls_sda, model->time_ps) || core->master.pulls_sda;
    const uint64_t parallel =
        chip->running && !isl_is_serializer(chip) ? ISL_VIDEO_PINS | AFE_PIN(ISL_PCLK_OUT) : 0;

    flag_onset(chip, &chip->contended, (model->inputs.driven & parallel) != 0, &contention);
    model->outputs = (afe_pins){
        .level = ((video << ISL_RGB0 | clock << ISL_PCLK_OUT) & parallel) | (uint64_t)core->status
                                                                                << ISL_STATUS,
        .driven = parallel | (chip->powered ? AFE_PIN(ISL_STATUS) : 0) |
                  (uint64_t)pulls_sda << AFE_SDA | (uint64_t)core->master.pulls_scl << AFE_SCL,
    };
    model->next_event_ps = afe_earlier(
        afe_earlier(afe_delayed_next_ps(&core->video_out), afe_delayed_next_ps(&core->clock_out)),
        afe_earlier(afe_delayed_next_ps(&core->slave.pulls_sda),
                    afe_i2c_master_next_ps(&core->master)));
}

static afe_events latch_video(isl_chip *chip, afe_events edges)
{
    const uint32_t pins = (uint32_t)(chip->model.levels >> ISL_RGB0) & ISL_SAMPLE;
    const bool latches =
        (edges &
         ((chip->core.control & ISL_PCLKPOL) ? AFE_FALL(ISL_PCLK_IN) : AFE_RISE(ISL_PCLK_IN))) != 0;
    /* The first levels of a capture or a simulation are not a change. */
    const bool changes = pins != chip->video_pins && chip->has_video;

    chip->video_pins = pins;
    chip->has_video = (chip->model.seen & ISL_VIDEO_PINS) != 0;
    if (!chip->running)
        return 0;
    if (latches)
        afe_isl_serialize(chip);
    return (latches ? ISL_LATCH : 0) | (changes ? ISL_VIDEO_CHANGES : 0);
}

afe_events afe_isl_step(afe_model *model, afe_events edges)
{
    isl_chip *chip = (isl_chip *)model;
    afe_events derived = 0;

    update_power(chip, edges);
    if (edges & AFE_EDGE(ISL_PCLK_IN))
        afe_isl_track_clock(chip, edges);
    if (chip->running && (edges & (AFE_EDGE(AFE_SCL) | AFE_EDGE(AFE_SDA))))
        derived |= afe_i2c_slave_step(&chip->core.slave, &afe_isl_registers, model, edges);
    if (isl_is_serializer(chip))
        derived |= latch_video(chip, edges);
    if (chip->core.side.serving)
        afe_isl_step_request(chip);
    drive_outputs(chip);
    return derived;
}

uint32_t afe_isl34341_serio_out(const afe_model *model)
{
    const isl_core *core = &((const isl_chip *)model)->core;
    return (core->control & ISL_TX_OFF) ? AFE_SILENCE : core->word_out;
}

void afe_isl34341_serio_in(afe_model *model, int64_t time_ps, uint32_t word)
{
    isl_chip *chip = (isl_chip *)model;

    if (time_ps > model->time_ps)
        model->time_ps = time_ps;
    if (!chip->running)
        return;
    word = (chip->core.control & ISL_RX_OFF) ? AFE_SILENCE : word;
    if (isl_is_serializer(chip))
        afe_isl_receive_reverse(chip, word);
    else
        afe_isl_deserialize(chip, word);
    drive_outputs(chip);
}

afe_serio_settings afe_isl34341_serio_settings(const afe_model *model)
{
    const isl_core *core = &((const isl_chip *)model)->core;
    return (afe_serio_settings){core->txcn, core->equalizer};
}
