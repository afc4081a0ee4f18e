/*
 * sign-bit and crossed-bits. Both leave most neighbouring pixels as alike as they were, but a
 * smooth signal jumps wherever it carries into the miswired bits. The right rewiring removes those
 * jumps.
 */
#include "tools/doctor/rules.h"

enum { MAX_PAIRS = 1 << 18, MIN_JUMPS = 64, MIN_COLUMNS = 24, MIN_REMOVED_PER_ADDED = 6 };

/* A prime under 64, so that a set of columns fits a word, and regular patterns spread over it. */
enum { COLUMN_BUCKETS = 61 };

/* One bit to invert, or two to exchange. */
typedef struct rewiring {
    unsigned bits;
    bool exchanges;
    size_t jumps; /* that this rewiring removes */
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

/* Counts the jumps that a rewiring removes. Returns 0 unless the evidence is clear. */
static size_t count_removed_jumps(const afe_analysis *analysis, const rewiring *r)
{
    const afe_frame *frame = &analysis->frame;
    const size_t apart = (size_t)2 * frame->channels; /* odd and even pixels may differ */
    const size_t stride = afe_stride_for(afe_frame_count(frame), MAX_PAIRS);
    const unsigned carry = r->bits & -r->bits;
    const unsigned small = carry / (r->exchanges ? 4 : 16);
    size_t pairs = 0;
    size_t smooth = 0;
    size_t removed = 0;
    size_t added = 0;
    unsigned changing = 0;
    uint64_t columns = 0; /* where the removed jumps are, modulo COLUMN_BUCKETS */

    for (size_t i = 0; i + apart < afe_frame_count(frame); i += stride) {
        const unsigned a = (unsigned)frame->values[i];
        const unsigned b = (unsigned)frame->values[i + apart];
        if (is_clipped(&analysis->scale, a) || is_clipped(&analysis->scale, b))
            continue;

        const unsigned as_is = distance(a, b);
        const unsigned if_rewired = distance(rewired(a, r), rewired(b, r));
        pairs++;
        smooth += as_is <= small;
        if (as_is > carry && if_rewired <= small) {
            removed++;
            columns |= (uint64_t)1 << i / frame->channels % frame->width % COLUMN_BUCKETS;
        }
        added += if_rewired > carry && as_is <= small;
        changing |= a ^ b;
    }
    /*
     * Three other causes of such jumps are ruled out. With a ripple, few pairs are smooth. An edge
     * that every line has lies in few columns. A stuck bit never changes.
     */
    const bool is_reliable = 3 * smooth >= pairs && __builtin_popcountll(columns) >= MIN_COLUMNS &&
                             (changing & r->bits) == r->bits;
    return is_reliable && removed >= MIN_JUMPS + MIN_REMOVED_PER_ADDED * added ? removed : 0;
}

/* Tries exchanging each pair of adjacent bits, and inverting the top bit. */
static rewiring find_best(const afe_analysis *analysis)
{
    const unsigned lowest = (unsigned)analysis->scale.step;
    rewiring best = {0};

    for (unsigned bit = 0; bit < analysis->scale.bits; bit++) {
        const bool is_top = bit + 1 == analysis->scale.bits;
        rewiring r = {.bits = (is_top ? 1 : 3) * lowest << bit, .exchanges = !is_top};

        r.jumps = count_removed_jumps(analysis, &r);
        if (r.jumps > best.jumps)
            best = r;
    }
    return best;
}

void afe_detect_miswiring(afe_analysis *analysis)
{
    afe_frame *frame = &analysis->frame;

    if (analysis->scale.alignment != AFE_RIGHT_ALIGNED &&
        analysis->scale.alignment != AFE_LEFT_ALIGNED)
        return;
    const rewiring best = find_best(analysis);
    if (best.jumps == 0)
        return;

    const int bit = __builtin_ctz(best.bits / (unsigned)analysis->scale.step);
    if (best.exchanges)
        afe_add_defect(
            analysis,
            (afe_defect){"crossed-bits", true,
                         "Trace those two data lines. On a byte-wide bus, they carry the "
                         "bits 8 apart too.",
                         bit, "bit", .is_repaired = true},
            "%zu jumps go away once bits %d and %d change places", best.jumps, bit, bit + 1);
    else
        afe_add_defect(analysis,
                       (afe_defect){"sign-bit", true,
                                    "The codes are offset binary: do not treat them as signed, or "
                                    "else invert the top bit.",
                                    .is_repaired = true},
                       "%zu jumps across the whole range go away once the top bit is inverted",
                       best.jumps);

    for (size_t i = 0; i < afe_frame_count(frame); i++)
        frame->values[i] = (float)rewired((unsigned)frame->values[i], &best);
    afe_update_statistics(analysis);
}
