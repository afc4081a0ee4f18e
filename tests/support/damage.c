#include "support/damage.h"

#include "base/median.h"

#include <stdio.h>

/* One value of the sound frame, and what a fault needs to know to change it. */
typedef struct site {
    const afe_frame *sound;
    const afe_frame *frame; /* damaged up to this value */
    size_t i, x, y;
    double value;
    double amount;
    double noise, low, median, high, top;
    double line_draw; /* a normal number for each line */
    uint64_t *dice;
} site;

static double clip_white(const site *s)
{
    return fmin(s->value, round(s->high - (s->high - s->median) * (0.4 + 0.5 * s->amount)));
}

static double clip_black(const site *s)
{
    return s->value - s->median + (s->median - s->low) * 0.2 * s->amount;
}

static double spoil_first_line(const site *s)
{
    return s->y == 0 ? s->value + (0.3 + 0.7 * s->amount) * (s->top - s->value) : s->value;
}

/* An LED is on for the middle third of the lines. Lag, at 5 to 30 %, comes before the read noise.
 */
static double add_lag(const site *s)
{
    const double lag = 0.05 + 0.25 * s->amount;
    const double third = floor((double)s->sound->height / 3);
    const double y = (double)s->y + 1;
    const double light = (y > third ? 1 - pow(lag, y - third) : 0) -
                         (y > 2 * third ? 1 - pow(lag, y - 2 * third) : 0);

    return s->value + light * fmin(400 * s->noise, 0.9 * (65535 - s->high));
}

static double raise_odd_pixels(const site *s)
{
    return s->value +
           (double)(s->x % 2) * round((1 + s->amount) * fmax(4 * s->noise, s->top / 200));
}

static double add_ripple(const site *s)
{
    return s->value + fmax(3 * s->noise, s->top / 500) *
                          sin(2 * acos(-1) * (double)s->i / (4.3 + 8 * s->amount));
}

static double skip_codes(const site *s)
{
    const double first = round(s->median);

    return s->value > first && s->value <= first + ceil(s->noise * (0.3 + 0.3 * s->amount))
               ? first
               : s->value;
}

static double stick_bit(const site *s)
{
    return (unsigned)s->value | 1U << (unsigned)(s->amount * log2(s->high - s->low) * 0.6);
}

static double swap_bytes(const site *s)
{
    return ((unsigned)s->value << 8 | (unsigned)s->value >> 8) & 0xFFFF;
}

static double slip_byte(const site *s)
{
    const size_t next = s->i + 1 < afe_frame_count(s->sound) ? s->i + 1 : s->i;

    return ((unsigned)s->value >> 8 | (unsigned)s->sound->values[next] << 8) & 0xFFFF;
}

static double miscount_line(const site *s)
{
    const size_t from = s->i + s->y * (1 + (size_t)(3 * s->amount));

    return (double)s->sound->values[from % afe_frame_count(s->sound)];
}

/* A few hundred in an area. A line sensor's are in every line. */
static double heat_pixels(const site *s)
{
    const bool is_hot = s->sound->height >= 32 ? draw(s->dice) < 0.005 : s->x % 331 == 170;

    return s->value + is_hot * (60 + 200 * s->amount) * s->noise;
}

static double kill_column(const site *s)
{
    return s->x == (size_t)((0.35 + 0.3 * s->amount) * (double)s->sound->width) ? 0 : s->value;
}

static double shift_levels(const site *s)
{
    return s->value + (2 + 2 * s->amount) * s->noise * s->line_draw;
}

static double saturate_lines(const site *s)
{
    return s->y % 37 == 4 ? s->value + (0.5 + 0.4 * s->amount) * (s->top - s->value) : s->value;
}

static double stale_first_sample(const site *s)
{
    return s->x == 0 ? s->value + (50 + 100 * s->amount) * s->noise : s->value;
}

static double lose_sample(const site *s)
{
    const bool is_late = (double)s->y >= (0.4 + 0.3 * s->amount) * (double)s->sound->height;

    return (double)s->sound->values[s->i + (is_late && s->i + 1 < afe_frame_count(s->sound))];
}

static double limit_slope(const site *s)
{
    const double limit = (s->high - s->median) / (20 + 10 * s->amount);
    const double before = s->x > 2 ? (double)s->frame->values[s->i - 1] : s->value;

    return fmax(before - limit, fmin(before + limit, s->value));
}

static double lose_video(const site *s)
{
    return s->median + s->noise * draw_normal(s->dice);
}

static const struct damage {
    const char *rule;
    double (*change)(const site *);
    unsigned needs;
} damages[] = {
    {"clipped-white", clip_white, HAS_LIGHT},
    {"clipped-black", clip_black, 0},
    {"bad-first-line", spoil_first_line, HAS_LINES},
    {"lag", add_lag, HAS_LINES},
    {"odd-even", raise_odd_pixels, 0},
    {"periodic-noise", add_ripple, 0},
    {"missing-codes", skip_codes, HAS_AREA},
    {"stuck-bit", stick_bit, 0},
    {"byte-swap", swap_bytes, 0},
    {"byte-slip", slip_byte, HAS_CARRIES},
    {"line-length", miscount_line, HAS_LINES | HAS_SHAPE},
    {"hot-pixels", heat_pixels, 0},
    {"dead-pixels", kill_column, HAS_LIGHT},
    {"row-noise", shift_levels, HAS_LINES},
    {"stray-lines", saturate_lines, HAS_LINES},
    {"first-sample", stale_first_sample, HAS_LINES},
    {"lost-sample", lose_sample, HAS_LINES | HAS_SHAPE},
    {"slew", limit_slope, HAS_PEAKS},
    {"flat-line", lose_video, HAS_PEAKS},
};

afe_frame copy_of(const afe_frame *frame)
{
    afe_frame copy = new_frame(frame->width, frame->height, frame->channels, frame->word_bits);

    memcpy(copy.values, frame->values, afe_frame_count(frame) * sizeof *frame->values);
    return copy;
}

void quantize(afe_frame *frame, unsigned bits)
{
    for (size_t i = 0; i < afe_frame_count(frame); i++)
        frame->values[i] = fmaxf(0, fminf(roundf(frame->values[i]), (float)((1U << bits) - 1)));
}

static site measure_levels(const afe_frame *sound)
{
    const size_t count = afe_frame_count(sound);
    double *values = calloc(count, sizeof *values);
    site s = {.sound = sound};

    require(values, "out of memory");
    for (size_t i = 0; i + 2 < count; i++)
        values[i] = fabs((double)(sound->values[i + 2] - sound->values[i]));
    s.noise = fmax(1, afe_median(values, count - 2) * 1.4826 / sqrt(2));
    for (size_t i = 0; i < count; i++)
        values[i] = (double)sound->values[i];
    s.low = afe_quantile(values, count, 0.01);
    s.median = afe_median(values, count);
    s.high = afe_quantile(values, count, 0.99);
    s.top = s.high < 4000 ? 4095 : 65535;
    free(values);
    return s;
}

afe_frame damaged_by(const char *rule, const afe_frame *sound, double amount, uint64_t *dice)
{
    const struct damage *damage = damages;
    afe_frame frame = copy_of(sound);
    site s = measure_levels(sound);

    while (strcmp(damage->rule, rule) != 0)
        require(++damage < damages + COUNT(damages), "no damage for %s", rule);
    s.frame = &frame;
    s.amount = amount;
    s.dice = dice;
    for (s.i = 0; s.i < afe_frame_count(sound); s.i++) {
        s.x = s.i % sound->width;
        s.y = s.i / sound->width;
        s.value = (double)sound->values[s.i];
        s.line_draw = s.x == 0 ? draw_normal(dice) : s.line_draw;
        frame.values[s.i] = (float)damage->change(&s);
    }
    quantize(&frame, 16);
    return frame;
}

/* Under a high byte that never changes, a slip makes the same words as a swap. */
static bool has_carries(const afe_frame *frame)
{
    size_t changes = 0;

    for (size_t i = 1; i < afe_frame_count(frame); i++)
        changes += (unsigned)frame->values[i] >> 8 != (unsigned)frame->values[i - 1] >> 8;
    return 100 * changes >= afe_frame_count(frame);
}

void try_damages(tally *t, const afe_frame *sound, unsigned features, const char *name,
                 uint64_t *dice)
{
    char label[128];

    features |= (sound->height >= 8 ? HAS_LINES : 0U) | (sound->height >= 128 ? HAS_AREA : 0U) |
                (has_carries(sound) ? HAS_CARRIES : 0U);
    for (const struct damage *damage = damages; damage < damages + COUNT(damages); damage++) {
        const double amount = draw(dice);

        snprintf(label, sizeof label, "%s, %.3f", name, amount);
        if ((damage->needs & ~features) == 0)
            count_case(t, damaged_by(damage->rule, sound, amount, dice), damage->rule, label);
    }
}
