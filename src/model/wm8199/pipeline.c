/* From the ADC to the data bus: figures 17, 18 and 23 to 28. Times count both edges of MCLK. */
#include "model/wm8199/wm8199.h"

enum { CODE_BITS = 16, KEEP = -1 };

typedef struct output_timing {
    /* From the video sample. The figures count from one period before it: 16.5 and 23.5. */
    unsigned latency;
    unsigned adc_period;
    /* For each edge of an ADC period, how many of the code's bits lie before the word it starts. */
    int bytes[6];
    int nibbles[6];
} output_timing;

static const output_timing usual = {31, 4, {0, KEEP, 8, KEEP}, {0, 4, 8, 12}};
static const output_timing mode3 = {45, 6, {0, KEEP, KEEP, KEEP, 8, KEEP}, {0, 4, 0, 4, 8, 12}};

static const output_timing *timing_of(const wm8199_conversion *conversion)
{
    return conversion->is_mode3 ? &mode3 : &usual;
}

/* No register bit selects mode 3. A pixel of three clocks does, for the samples at both its ends.
 */
void afe_wm8199_enqueue(wm8199_chip *chip, unsigned slot, uint32_t code, bool is_mode3)
{
    wm8199_pipeline *p = &chip->pipeline;

    afe_observe(&chip->base.model, .what = AFE_OBSERVED_CONVERSION, .number = p->end,
                .channel = chip->mode.routes[slot].colour, .slot = slot);
    p->queue[(p->end - 1) % WM8199_PIPELINE_SIZE].is_mode3 |= is_mode3;
    p->queue[p->end++ % WM8199_PIPELINE_SIZE] =
        (wm8199_conversion){code, p->half_tick, slot, is_mode3};
}

static bool is_due(const wm8199_chip *chip, const wm8199_conversion *conversion)
{
    const output_timing *timing = timing_of(conversion);

    return chip->pipeline.half_tick - conversion->half_tick >=
           timing->latency + timing->adc_period * (chip->mode.extra_latency + conversion->slot);
}

/* The bus gets the bits of `code` that follow its first `skipped`. */
static void launch(wm8199_chip *chip, uint32_t code, unsigned skipped)
{
    const int64_t due_ps = chip->base.model.time_ps + chip->output_delay_ps;
    const unsigned bits = chip->mode.nibbles ? 4 : 8;

    afe_delayed_set(&chip->pipeline.bus, due_ps,
                    (code & AFE_VALID) | (uint8_t)(code << skipped >> 8));
    afe_observe(&chip->base.model, .what = AFE_OBSERVED_WORD, .time_ps = due_ps,
                .number = chip->pipeline.first_waiting - 1, .bits = bits, .shift = 8 - bits,
                .is_first = skipped == 0, .is_last = skipped + bits == CODE_BITS,
                .is_valid = code & AFE_VALID);
}

void afe_wm8199_put_out(wm8199_chip *chip, bool mclk_fell)
{
    wm8199_pipeline *p = &chip->pipeline;

    while (mclk_fell && p->first_waiting != p->end &&
           is_due(chip, &p->queue[p->first_waiting % WM8199_PIPELINE_SIZE])) {
        p->leaving = p->queue[p->first_waiting++ % WM8199_PIPELINE_SIZE];
        p->leaving_phase = 0;
        p->is_leaving = true;
    }
    p->half_tick++;
    if (!p->is_leaving)
        return;

    const output_timing *timing = timing_of(&p->leaving);
    const unsigned phase = p->leaving_phase++;
    const int *words = chip->mode.nibbles ? timing->nibbles : timing->bytes;

    p->is_leaving = phase < timing->adc_period;
    if (!p->is_leaving)
        launch(chip, 0, 0); /* the figures' X, until the next code is due */
    else if (words[phase] != KEEP)
        launch(chip, p->leaving.code, (unsigned)words[phase]);
}
