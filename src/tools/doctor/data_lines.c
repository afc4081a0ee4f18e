/*
 * sign-bit and crossed-bits. Both leave most neighbours as alike as they were, but tear a smooth
 * signal wherever it carries into the bits concerned. The right reading closes those seams.
 */
#include "tools/doctor/rules.h"

enum { MOST_PAIRS = 1 << 18, FEWEST_SEAMS = 64, FEWEST_COLUMNS = 24, LEAST_ODDS = 6 };

/* One bit to invert, or two to exchange. */
typedef struct rewiring {
    unsigned bits;
    bool exchanges;
    size_t seams; /* that it closes */
} rewiring;

static unsigned rewired(unsigned word, const rewiring *r)
{
    const bool are_alike = (word & r->bits) == 0 || (word & r->bits) == r->bits;
    return r->exchanges && are_alike ? word : word ^ r->bits;
}

static unsigned distance(unsigned a, unsigned b)
{
    return a > b ? a - b : b - a;
}

static bool is_clipped(const afe_scale *scale, unsigned word)
{
    const unsigned code = afe_code_of(scale, word);
    return code == 0 || code == afe_top_code(scale);
}

/* 0 unless the evidence is clear. */
static size_t count_seams(const afe_exam *exam, const rewiring *r)
{
    const afe_frame *frame = &exam->frame;
    const size_t apart = (size_t)2 * frame->channels; /* odd and even pixels may differ */
    const size_t stride = afe_stride_for(afe_frame_count(frame), MOST_PAIRS);
    const unsigned carry = r->bits & -r->bits;
    const unsigned small = carry / (r->exchanges ? 4 : 16);
    size_t pairs = 0;
    size_t smooth = 0;
    size_t closed = 0;
    size_t opened = 0;
    unsigned changing = 0;
    uint64_t columns = 0; /* of the closed seams, modulo 61 */

    for (size_t i = 0; i + apart < afe_frame_count(frame); i += stride) {
        const unsigned a = (unsigned)frame->values[i];
        const unsigned b = (unsigned)frame->values[i + apart];
        if (is_clipped(&exam->scale, a) || is_clipped(&exam->scale, b))
            continue;

        const unsigned as_is = distance(a, b);
        const unsigned if_rewired = distance(rewired(a, r), rewired(b, r));
        pairs++;
        smooth += as_is <= small;
        if (as_is > carry && if_rewired <= small) {
            closed++;
            columns |= (uint64_t)1 << i / frame->channels % frame->width % 61;
        }
        opened += if_rewired > carry && as_is <= small;
        changing |= a ^ b;
    }
    /*
     * A ripple's steady steps may be of just that size, as may an edge that every line has. A stuck
     * bit leaves seams of its own.
     */
    const bool is_telling = 3 * smooth >= pairs &&
                            __builtin_popcountll(columns) >= FEWEST_COLUMNS &&
                            (changing & r->bits) == r->bits;
    return is_telling && closed >= FEWEST_SEAMS + LEAST_ODDS * opened ? closed : 0;
}

static rewiring find_best(const afe_exam *exam)
{
    const unsigned lowest = (unsigned)exam->scale.step;
    rewiring best = {0};

    for (unsigned bit = 0; bit < exam->scale.bits; bit++) {
        const bool is_top = bit + 1 == exam->scale.bits;
        rewiring r = {.bits = (is_top ? 1 : 3) * lowest << bit, .exchanges = !is_top};

        r.seams = count_seams(exam, &r);
        if (r.seams > best.seams)
            best = r;
    }
    return best;
}

void afe_examine_data_lines(afe_exam *exam)
{
    afe_frame *frame = &exam->frame;

    if (exam->scale.alignment != AFE_RIGHT_ALIGNED && exam->scale.alignment != AFE_LEFT_ALIGNED)
        return;
    const rewiring best = find_best(exam);
    if (best.seams == 0)
        return;

    const int bit = __builtin_ctz(best.bits / (unsigned)exam->scale.step);
    if (best.exchanges)
        afe_diagnose(exam,
                     (afe_verdict){"crossed-bits", true,
                                   "Trace those two data lines. On a byte-wide bus, they carry the "
                                   "bits 8 apart too.",
                                   bit, "bit", true},
                     "%zu jumps go away once bits %d and %d change places", best.seams, bit,
                     bit + 1);
    else
        afe_diagnose(exam,
                     (afe_verdict){"sign-bit", true,
                                   "The codes are offset binary: do not treat them as signed, or "
                                   "else invert the top bit.",
                                   .is_repaired = true},
                     "%zu jumps across the whole range go away once the top bit is inverted",
                     best.seams);

    for (size_t i = 0; i < afe_frame_count(frame); i++)
        frame->values[i] = (float)rewired((unsigned)frame->values[i], &best);
    afe_survey_frame(exam);
}
