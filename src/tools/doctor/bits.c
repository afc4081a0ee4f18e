/* stuck-bit and missing-codes: holes in the histogram that no scene would leave. */
#include "tools/doctor/rules.h"

#include <stdio.h>

/* A gap counts if its neighbours would have put this many pixels in it. */
#define LEAST_EXPECTED 40.0

enum { FEWEST_KINDS = 24, NEIGHBOURS = 8, FOLD = 256 };

typedef struct spread {
    unsigned lowest, highest;
    unsigned any, every;
    size_t kinds;
} spread;

static spread spread_of(const afe_exam *exam)
{
    spread s = {.every = UINT16_MAX};

    for (unsigned code = 0; code <= afe_top_code(&exam->scale); code++) {
        if (exam->histogram[code] == 0)
            continue;
        s.lowest = s.kinds++ == 0 ? code : s.lowest;
        s.highest = code;
        s.any |= code;
        s.every &= code;
    }
    return s;
}

/* Gaps with codes right up to both edges of a block that the steady bit rules out. */
static unsigned count_tight_gaps(const afe_exam *exam, const spread *s, unsigned bit)
{
    const unsigned steady = ~(s->any ^ s->every) & ((1U << bit) - 1);
    const unsigned widest = (1U << bit) + (1U << bit) / 8 + 1 + steady;
    unsigned count = 0;

    for (unsigned code = s->lowest + 1, last = s->lowest; code <= s->highest; code++) {
        if (exam->histogram[code] == 0)
            continue;
        count += code >> bit != last >> bit && code - last <= widest;
        last = code;
    }
    return count;
}

static double density_of(const afe_exam *exam, long first, long direction, long count)
{
    double sum = 0;

    for (long i = 0, code = first; i < count; i++, code += direction)
        sum += code > 0 && code < (long)afe_top_code(&exam->scale) ? exam->histogram[code] : 0;
    return sum / (double)count;
}

/*
 * With no bit above it that changes, the signal wraps round: its codes run right up to both ends
 * of one block, neither thinning out nor piling up.
 */
static bool wraps(const afe_exam *exam, const spread *s, unsigned bit)
{
    const long block = 1L << bit;
    const long reach = block / 64 + 2;
    const long first = (long)s->lowest >> bit << bit;
    const double at_first = density_of(exam, first + 1, 1, reach);
    const double at_last = density_of(exam, first + block - 2, -1, reach);

    return bit >= 5 && fmin(at_first, at_last) * (double)reach >= LEAST_EXPECTED &&
           fmax(at_first, at_last) < 3 * fmin(at_first, at_last) &&
           exam->histogram[first] + exam->histogram[first + block - 1] <
               4 * (at_first + at_last) + 8;
}

/* How many different values the bits from this one up have. */
static unsigned count_blocks(const afe_exam *exam, const spread *s, unsigned bit)
{
    unsigned count = 1;

    for (unsigned code = s->lowest, last = code; code <= s->highest; code++) {
        count += exam->histogram[code] > 0 && code >> bit != last >> bit;
        last = exam->histogram[code] > 0 ? code : last;
    }
    return count;
}

static bool is_stuck(const afe_exam *exam, const spread *s, unsigned bit)
{
    const unsigned changing = s->any ^ s->every;

    if (changing >> bit & 1U)
        return false;
    if (changing >> bit == 0)
        return s->kinds >= FEWEST_KINDS && wraps(exam, s, bit);
    return count_blocks(exam, s, bit + 1) >= FEWEST_KINDS ||
           count_tight_gaps(exam, s, bit) >= (bit < 4 || s->kinds < FEWEST_KINDS ? 3 : 1);
}

static void examine_stuck_bits(afe_exam *exam, const spread *s)
{
    char list[160] = "";
    unsigned stuck = 0;
    size_t length = 0;

    for (unsigned bit = 0; bit < exam->scale.bits && length < sizeof list - 32; bit++) {
        if (!is_stuck(exam, s, bit))
            continue;
        length += (size_t)snprintf(list + length, sizeof list - length, "%sbit %u is always %u",
                                   stuck ? ", " : "", bit, s->every >> bit & 1U);
        stuck |= 1U << bit;
    }
    if (stuck == 0)
        return;

    const unsigned aligned = stuck << (16 - exam->scale.bits);
    exam->has_stuck_bits = true;
    afe_diagnose(exam,
                 (afe_verdict){"stuck-bit", true,
                               aligned & aligned >> 8
                                   ? "Bits 8 apart share a line of a byte-wide bus: look for an "
                                     "open or a short on it, and at the pin's set-up."
                                   : "Look for an open or a short on that data line, and at the "
                                     "pin's set-up.",
                               __builtin_ctz(stuck), "bit", false},
                 "%s, though the signal passes through the codes that would change that", list);
}

/* A scene's levels thin out toward a gap between them, and a converter's codes do not. The widest
 * gaps are likeliest a scene's. */
static double density_beside(const afe_exam *exam, long first, long direction, long width)
{
    const long group = (width > NEIGHBOURS ? width : NEIGHBOURS) / 4;
    double densities[4];

    for (long i = 0; i < 4; i++)
        densities[i] = density_of(exam, first + direction * i * group, direction, group);
    if (width > afe_top_code(&exam->scale) / 64 + 1) {
        for (long i = 0; i < NEIGHBOURS; i++) {
            if (density_of(exam, first + direction * i, direction, 1) < LEAST_EXPECTED)
                return 0;
        }
    }
    const double nearest = density_of(exam, first, direction, (group + 1) / 2);
    const double most = afe_quantile(densities, 4, 0.5);
    return 2 * nearest >= most && (group < 8 || nearest * (double)group >= LEAST_EXPECTED / 2)
               ? fmin(nearest, afe_quantile(densities, 4, 0.25))
               : 0;
}

typedef struct gaps {
    unsigned count, codes, first;
} gaps;

static gaps find_gaps(const afe_exam *exam, const spread *s)
{
    gaps g = {0};

    for (long code = s->lowest + 1L, last = s->lowest; code <= (long)s->highest; code++) {
        if (exam->histogram[code] == 0)
            continue;
        const long width = code - last - 1;
        if (width > 0 && (double)width * fmin(density_beside(exam, last, -1, width),
                                              density_beside(exam, code, 1, width)) >=
                             LEAST_EXPECTED) {
            g.first = g.count++ == 0 ? (unsigned)last + 1 : g.first;
            g.codes += (unsigned)width;
        }
        last = code;
    }
    return g;
}

/* Too few pixels for each code can still show gaps that come back at each carry. */
static gaps find_repeating_gaps(const afe_exam *exam, const spread *s)
{
    double pixels[FOLD] = {0};
    double kinds[FOLD] = {0};
    gaps g = {0};

    for (unsigned code = s->lowest; code <= s->highest; code++)
        kinds[code % FOLD] += exam->histogram[code] > 0;
    memcpy(pixels, kinds, sizeof kinds);
    if (afe_median(pixels, FOLD) < LEAST_EXPECTED / 2)
        return g;
    for (unsigned code = s->lowest; code <= s->highest; code++) {
        if (kinds[code % FOLD] > 0)
            continue;
        g.first = g.codes++ == 0 ? code : g.first;
        g.count += kinds[(code - 1) % FOLD] > 0;
    }
    return g;
}

static void examine_missing_codes(afe_exam *exam, const spread *s)
{
    const gaps repeating = find_repeating_gaps(exam, s);
    const gaps single = find_gaps(exam, s);
    const gaps g = repeating.codes > single.codes ? repeating : single;

    if (g.count > 0)
        afe_diagnose(exam,
                     (afe_verdict){"missing-codes", g.codes >= 4 && !exam->is_noiseless,
                                   "Decouple the ADC's references and keep to its clock rate, or "
                                   "look for a digital gain after it.",
                                   g.codes, "codes", false},
                     "%u code%s in %u gap%s never came, among common ones; the first is %u",
                     g.codes, g.codes == 1 ? "" : "s", g.count, g.count == 1 ? "" : "s", g.first);
}

void afe_examine_bits(afe_exam *exam)
{
    if (exam->scale.alignment == AFE_NOT_CODES)
        return;

    const spread s = spread_of(exam);
    examine_stuck_bits(exam, &s);
    if (!exam->has_stuck_bits)
        examine_missing_codes(exam, &s);
}
