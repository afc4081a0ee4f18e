/* stuck-bit and missing-codes: holes in the histogram that no scene would leave. */
#include "base/median.h"
#include "tools/doctor/rules.h"

#include <stdio.h>

/* A gap counts only if the codes beside it predict this many pixels in it. */
#define MIN_EXPECTED 40.0

enum { MIN_DISTINCT_CODES = 24, NEIGHBOURS = 8, CARRY_PERIOD = 256, ERROR_MISSING_CODES = 4 };

/* After this many gaps, the rest are not tested against the columns, which is slow. */
enum { SURE_GAPS = 4 };

/* The codes that occur in the frame. */
typedef struct code_set {
    unsigned lowest, highest;
    unsigned ever_set, always_set; /* masks of bits */
    size_t distinct;               /* how many codes occur */
} code_set;

static code_set find_code_set(const afe_analysis *analysis)
{
    code_set s = {.always_set = UINT16_MAX};

    for (unsigned code = 0; code <= afe_top_code(&analysis->scale); code++) {
        if (analysis->histogram[code] == 0)
            continue;
        s.lowest = s.distinct++ == 0 ? code : s.lowest;
        s.highest = code;
        s.ever_set |= code;
        s.always_set &= code;
    }
    return s;
}

/*
 * The mean pixels per code, over `count` codes. The end codes may hold clipped pixels, and count as
 * empty.
 */
static double mean_count(const afe_analysis *analysis, long first, long direction, long count)
{
    double sum = 0;

    for (long i = 0, code = first; i < count; i++, code += direction)
        sum +=
            code > 0 && code < (long)afe_top_code(&analysis->scale) ? analysis->histogram[code] : 0;
    return sum / (double)count;
}

/* Whether the codes from `edge` on start at full density, where a cluster's would thin out. */
static bool is_sharp_edge(const afe_analysis *analysis, long edge, long direction, unsigned bit)
{
    const long reach = (1L << bit) / 32 + 2;
    const double nearest = mean_count(analysis, edge, direction, reach);

    return nearest * (double)reach >= 4 &&
           3 * nearest >= mean_count(analysis, edge + direction * reach, direction, reach);
}

/*
 * A stuck bit rules out every other block of 2^bit codes. This counts the gaps that are hardly
 * wider than such a block, which means that the signal comes right up to both of its edges.
 */
static unsigned count_tight_gaps(const afe_analysis *analysis, const code_set *s, unsigned bit)
{
    const unsigned steady = ~(s->ever_set ^ s->always_set) & ((1U << bit) - 1);
    const unsigned widest = (1U << bit) + (1U << bit) / 8 + 1 + steady;
    unsigned count = 0;

    for (unsigned code = s->lowest + 1, last = s->lowest; code <= s->highest; code++) {
        if (analysis->histogram[code] == 0)
            continue;
        count += code >> bit != last >> bit && code - last <= widest &&
                 (bit < 4 || (is_sharp_edge(analysis, last, -1, bit) &&
                              is_sharp_edge(analysis, code, 1, bit)));
        last = code;
    }
    return count;
}

/*
 * For a bit above which no bit changes. If it is stuck, the signal wraps round: the codes run right
 * up to both ends of one block of 2^bit codes, and neither thin out nor pile up there.
 */
static bool wraps(const afe_analysis *analysis, const code_set *s, unsigned bit)
{
    const long block = 1L << bit;
    const long reach = block / 64 + 2;
    const long first = (long)s->lowest >> bit << bit;
    const double at_first = mean_count(analysis, first + 1, 1, reach);
    const double at_last = mean_count(analysis, first + block - 2, -1, reach);

    return bit >= 5 && fmin(at_first, at_last) * (double)reach >= MIN_EXPECTED &&
           fmax(at_first, at_last) < 3 * fmin(at_first, at_last) &&
           analysis->histogram[first] + analysis->histogram[first + block - 1] <
               4 * (at_first + at_last) + 8;
}

/* Counts the distinct values of code >> bit. */
static unsigned count_blocks(const afe_analysis *analysis, const code_set *s, unsigned bit)
{
    unsigned count = 1;

    for (unsigned code = s->lowest, last = code; code <= s->highest; code++) {
        count += analysis->histogram[code] > 0 && code >> bit != last >> bit;
        last = analysis->histogram[code] > 0 ? code : last;
    }
    return count;
}

/*
 * A bit that never changes is stuck only if the signal passes through codes that would change it.
 */
static bool is_stuck(const afe_analysis *analysis, const code_set *s, unsigned bit)
{
    const unsigned changing = s->ever_set ^ s->always_set;

    if (changing >> bit & 1U)
        return false;
    if (changing >> bit == 0)
        return s->distinct >= MIN_DISTINCT_CODES && wraps(analysis, s, bit);
    return count_blocks(analysis, s, bit + 1) >= MIN_DISTINCT_CODES ||
           count_tight_gaps(analysis, s, bit) >=
               (bit < 4 || s->distinct < MIN_DISTINCT_CODES ? 3 : 1);
}

static void detect_stuck_bits(afe_analysis *analysis, const code_set *s)
{
    char list[160] = "";
    unsigned stuck = 0;
    size_t length = 0;

    for (unsigned bit = 0; bit < analysis->scale.bits && length < sizeof list - 32; bit++) {
        if (!is_stuck(analysis, s, bit))
            continue;
        length += (size_t)snprintf(list + length, sizeof list - length, "%sbit %u is always %u",
                                   stuck ? ", " : "", bit, s->always_set >> bit & 1U);
        stuck |= 1U << bit;
    }
    if (stuck == 0)
        return;

    analysis->has_stuck_bits = true;
    if (stuck == 1 && analysis->scale.alignment == AFE_LEFT_ALIGNED && !analysis->setup.bits &&
        (s->always_set & 1U) == (analysis->scale.zero > 0)) {
        afe_add_defect(
            analysis, (afe_defect){"stuck-bit", .is_undecidable = true,
                                   .remedy = "The codes may just be one bit shorter: give " AFE_ARG("bits") "."},
                                   "%s, as the padding below it is", list);
        return;
    }

    /* On a byte-wide bus, a code is sent left-aligned in 16 bits. */
    const unsigned aligned = stuck << (16 - analysis->scale.bits);
    afe_add_defect(analysis,
                   (afe_defect){"stuck-bit", true,
                                aligned & aligned >> 8
                                    ? "Bits 8 apart share a line of a byte-wide bus: look for an "
                                      "open or a short on it, and at the pin's set-up."
                                    : "Look for an open or a short on that data line, and at the "
                                      "pin's set-up.",
                                __builtin_ctz(stuck), "bit", .is_repaired = false},
                   "%s, though the signal passes through the codes that would change that", list);
}

/*
 * The pixels per code that one side of a gap predicts for the gap, or 0 if that side thins out
 * toward it. A scene's levels thin out toward a gap, but missing codes leave sharp edges. A wide
 * gap is more likely to be the scene's, so it needs every code at its edge to be common.
 */
static double expected_count(const afe_analysis *analysis, long first, long direction, long width)
{
    const long group = (width > NEIGHBOURS ? width : NEIGHBOURS) / 4;
    double densities[4];

    for (long i = 0; i < 4; i++)
        densities[i] = mean_count(analysis, first + direction * i * group, direction, group);
    if (width > afe_top_code(&analysis->scale) / 64 + 1) {
        for (long i = 0; i < NEIGHBOURS; i++) {
            if (mean_count(analysis, first + direction * i, direction, 1) < MIN_EXPECTED)
                return 0;
        }
    }
    const double nearest = mean_count(analysis, first, direction, (group + 1) / 2);
    const double most = afe_quantile(densities, 4, 0.5);
    return 2 * nearest >= most && (group < 8 || nearest * (double)group >= MIN_EXPECTED / 2)
               ? fmin(nearest, afe_quantile(densities, 4, 0.25))
               : 0;
}

/*
 * Lines of a steady scene repeat each column's level, so a few columns can make the codes on both
 * sides of a gap common. That is evidence only if many columns come close to each edge, or
 * if the gap is narrow and one column has codes on both sides.
 */
static bool is_between_few_columns(const afe_analysis *analysis, long below, long above)
{
    enum { MIN_COLUMNS = 12 };
    const afe_frame *frame = &analysis->frame;
    const size_t stride = afe_stride_for(frame->height, AFE_AVERAGED_LINES);
    const long reach = (above - below) / 4 > NEIGHBOURS ? (above - below) / 4 : NEIGHBOURS;
    size_t near_below = 0;
    size_t near_above = 0;

    for (size_t x = 0; x < afe_frame_line_length(frame); x++) {
        bool is_below = false;
        bool is_above = false;

        for (size_t y = 0; y < frame->height; y += stride) {
            const long code = afe_code_of(&analysis->scale, (double)afe_frame_line(frame, y)[x]);
            is_below |= code <= below && code > below - reach;
            is_above |= code >= above && code < above + reach;
        }
        near_below += is_below;
        near_above += is_above;
        if ((is_below && is_above && above - below <= NEIGHBOURS) ||
            (near_below >= MIN_COLUMNS && near_above >= MIN_COLUMNS))
            return false;
    }
    return true;
}

typedef struct gaps {
    unsigned count; /* of gaps */
    unsigned codes; /* in all the gaps */
    unsigned first; /* the lowest missing code */
} gaps;

static gaps find_gaps(const afe_analysis *analysis, const code_set *s)
{
    gaps g = {0};

    for (long code = s->lowest + 1L, last = s->lowest; code <= (long)s->highest; code++) {
        if (analysis->histogram[code] == 0)
            continue;
        const long width = code - last - 1;
        if (width > 0 &&
            (double)width * fmin(expected_count(analysis, last, -1, width),
                                 expected_count(analysis, code, 1, width)) >=
                MIN_EXPECTED &&
            (g.count >= SURE_GAPS || !is_between_few_columns(analysis, last, code))) {
            g.first = g.count++ == 0 ? (unsigned)last + 1 : g.first;
            g.codes += (unsigned)width;
        }
        last = code;
    }
    return g;
}

/*
 * Finds gaps that repeat every CARRY_PERIOD codes. Folding the histogram over that period shows
 * them even in a frame that has only a few pixels for each code.
 */
static gaps find_repeating_gaps(const afe_analysis *analysis, const code_set *s)
{
    double sorted[CARRY_PERIOD] = {0};
    double distinct[CARRY_PERIOD] = {0};
    gaps g = {0};

    for (unsigned code = s->lowest; code <= s->highest; code++)
        distinct[code % CARRY_PERIOD] += analysis->histogram[code] > 0;
    memcpy(sorted, distinct, sizeof distinct);
    if (afe_median(sorted, CARRY_PERIOD) < MIN_EXPECTED / 2)
        return g;
    for (unsigned code = s->lowest; code <= s->highest; code++) {
        if (distinct[code % CARRY_PERIOD] > 0)
            continue;
        g.first = g.codes++ == 0 ? code : g.first;
        g.count += distinct[(code - 1) % CARRY_PERIOD] > 0;
    }
    return g;
}

static void detect_missing_codes(afe_analysis *analysis, const code_set *s)
{
    const gaps repeating = find_repeating_gaps(analysis, s);
    const gaps single = find_gaps(analysis, s);
    const gaps g = repeating.codes > single.codes ? repeating : single;

    if (g.count > 0)
        afe_add_defect(analysis,
                       (afe_defect){"missing-codes",
                                    g.codes >= ERROR_MISSING_CODES && !analysis->is_noiseless,
                                    "Decouple the ADC's references and keep to its clock rate, or "
                                    "look for a digital gain after it.",
                                    g.codes, "codes", .is_repaired = false},
                       "%u code%s in %u gap%s never came, among common ones; the first is %u",
                       g.codes, g.codes == 1 ? "" : "s", g.count, g.count == 1 ? "" : "s", g.first);
}

void afe_detect_histogram_gaps(afe_analysis *analysis)
{
    if (analysis->scale.alignment == AFE_NOT_CODES)
        return;

    const code_set s = find_code_set(analysis);
    detect_stuck_bits(analysis, &s);
    if (!analysis->has_stuck_bits)
        detect_missing_codes(analysis, &s);
}
