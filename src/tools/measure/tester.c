#include "tools/measure/tester.h"

#include "driver/driver.h"

/* A level is measured with a short ramp across this many codes, which averages out quantization. */
enum { DITHER_CODES = 8, DITHER_SAMPLES = 512, MAX_TRIES = 64, SETTLING_BLOCKS = 8 };

static float input_voltage(void *tester, unsigned input, int64_t time_ps)
{
    const afe_board *board = &((const afe_tester *)tester)->board;

    (void)time_ps;
    return input != AFE_DC_INPUT || board->hookup.needs_dc_input ? board->hookup.black_v
                                                                 : board->dc_input_v;
}

static const uint16_t *convert(afe_tester *t, const float *video_v, size_t count, afe_gates gates)
{
    afe_model *chip = t->board.chip;
    afe_analog_line line = {
        {t->black_v, t->black_v, t->black_v}, {t->black_v, t->black_v, t->black_v}, count, gates};

    line.video[t->channel] = video_v;
    chip->part->frontend->convert_line(chip, &line,
                                       (uint16_t *[]){t->codes[0], t->codes[1], t->codes[2]});
    return t->codes[0];
}

bool afe_tester_open(afe_tester *tester, const afe_part_info *chip, const afe_config *request,
                     afe_model_setup model, afe_error *error)
{
    const afe_board *board = &tester->board;

    model.analog = input_voltage;
    model.analog_context = tester;
    const afe_board_setup setup = {chip, .host = AFE_HOST_CONFIGURED, .config = request,
                                   .specimen = model};
    if (!afe_board_open(&tester->board, &setup, error) ||
        !afe_board_start(&tester->board, NULL, error))
        return false;
    if (afe_option_or(&board->device, AFE_OPTION_ROTATION, 0) == AFE_ROTATE_GAINS)
        return afe_fail(error, "a channel cannot be measured while the gains take turns");
    if (afe_option_or(&board->device, AFE_OPTION_POWER_DOWN, 0))
        return afe_fail(error, "the chip is powered down");

    tester->channel = (afe_channel)__builtin_ctz(board->format.channels);
    tester->top_code = (1U << board->format.bits) - 1;
    for (size_t i = 0; i < AFE_TESTER_BLOCK; i++)
        tester->black_v[i] = board->hookup.black_v;
    convert(tester, tester->black_v, AFE_TESTER_BLOCK,
            (afe_gates){.clamped = {0, AFE_TESTER_BLOCK / 2}, .clamp_ps = AFE_NS(100000)});
    return true;
}

afe_channel_state afe_tester_nominal(const afe_tester *tester)
{
    const afe_model *chip = tester->board.chip;
    return chip->part->frontend->channel(chip, tester->channel, 0);
}

double afe_tester_nominal_lsb_v(const afe_tester *tester)
{
    const afe_channel_state nominal = afe_tester_nominal(tester);
    return nominal.range_v / nominal.gain / (tester->top_code + 1);
}

/* The timing decides whether the clamp pin or the calibration pin runs the loop, so pulse both. */
void afe_tester_settle(afe_tester *tester)
{
    const afe_span all = {0, AFE_TESTER_BLOCK};

    for (int i = 0; tester->board.device.driver->has_black_loop && i < SETTLING_BLOCKS; i++)
        convert(tester, tester->black_v, all.count,
                i % 2 ? (afe_gates){.calibrating = all} : (afe_gates){.clamped = all});
}

void afe_tester_set(afe_tester *tester, size_t index, double signal_v)
{
    const afe_hookup *hookup = &tester->board.hookup;
    tester->video_v[index] = hookup->black_v + hookup->polarity * (float)signal_v;
}

const uint16_t *afe_tester_convert(afe_tester *tester, size_t count)
{
    return convert(tester, tester->video_v, count, (afe_gates){0});
}

const uint16_t *afe_tester_ramp(afe_tester *tester, double first_v, double step_v, size_t count)
{
    for (size_t i = 0; i < count; i++)
        afe_tester_set(tester, i, first_v + step_v * ((double)i + 0.5));
    return afe_tester_convert(tester, count);
}

double afe_tester_find_level(afe_tester *tester, double share)
{
    const double lsb_v = afe_tester_nominal_lsb_v(tester);
    const double wanted = share * (tester->top_code + 1);
    double level_v = wanted * lsb_v;
    double miss = HUGE_VAL;

    for (int i = 0; i < MAX_TRIES && fabs(miss) > 0.2; i++) {
        const uint16_t *codes =
            afe_tester_ramp(tester, level_v - lsb_v * DITHER_CODES / 2,
                            lsb_v * DITHER_CODES / DITHER_SAMPLES, DITHER_SAMPLES);
        miss = -wanted;
        for (size_t sample = 0; sample < DITHER_SAMPLES; sample++)
            miss += (double)codes[sample] / DITHER_SAMPLES;
        level_v -= miss * lsb_v;
    }
    return level_v;
}
