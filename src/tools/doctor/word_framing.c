/*
 * byte-swap, byte-slip, nibble-slip and bit-order. Neighbouring pixels are alike, so the right way
 * to put words together is the one under which their differences take the fewest bits.
 */
#include "tools/doctor/rules.h"

#include <stdio.h>
#include <stdlib.h>

/* In bits per pixel of a block. A fault in only some of the blocks must save twice as much. */
#define CLEAR_SAVING 1.0

/* The least share of the blocks that must gain. */
#define MIN_SHARE 0.02

/*
 * A later candidate must beat an earlier one by these factors. Under a constant high byte a slip
 * fits as well as a swap, which is more likely and is tried first.
 */
#define TIE_MARGIN 1.0005
#define MIRROR_MARGIN 1.05

/* The evidence, summed over blocks, that shows a slip to have started or ended. */
#define SWITCH_THRESHOLD (4 * CLEAR_SAVING)

enum { BLOCK = 256, MAX_BLOCKS = 512, MIN_CARRIES = 16, MAX_PADDING = 8 };

/* Differences between 16-bit words: three quarters of the range, and a 64th of it. */
#define LARGE_JUMP 0xC000
#define SMALL_JUMP 0x400

/* The lower half of each byte, of each nibble, and of each pair of bits. */
#define LOW_NIBBLES 0x0F0FU
#define LOW_PAIRS 0x3333U
#define LOW_BITS 0x5555U

/* A way to rebuild each word: shift it left, and fill it up with the top bits of a partner word. */
typedef struct framing {
    unsigned shift_bits;
    int partner;         /* -1 for the previous word, 1 for the next, 0 for the word itself */
    unsigned align_bits; /* a shift that left-aligns all the words first */
    unsigned padding;    /* bits at the bottom of every result that carry nothing */
    bool mirrors;        /* reverses the bits of each byte first */
} framing;

static unsigned mirror_bytes(unsigned word)
{
    word = (word & LOW_NIBBLES) << 4 | (word >> 4 & LOW_NIBBLES);
    word = (word & LOW_PAIRS) << 2 | (word >> 2 & LOW_PAIRS);
    return (word & LOW_BITS) << 1 | (word >> 1 & LOW_BITS);
}

static unsigned word_at(const afe_frame *frame, size_t index, framing f)
{
    const size_t last = afe_frame_count(frame) - 1;

    if (index > last)
        index = index == SIZE_MAX ? 0 : last;
    const unsigned word = ((unsigned)frame->values[index] << f.align_bits) & UINT16_MAX;
    return f.mirrors ? mirror_bytes(word) : word;
}

static unsigned reframed_at(const afe_frame *frame, size_t index, framing f)
{
    const unsigned shifted = word_at(frame, index, f) << f.shift_bits |
                             word_at(frame, index + (size_t)f.partner, f) >> (16 - f.shift_bits);
    return shifted & UINT16_MAX;
}

static size_t block_stride(const afe_frame *frame)
{
    return afe_stride_for(afe_frame_count(frame) / BLOCK, MAX_BLOCKS) * BLOCK;
}

/* The mean bits that a difference between neighbours takes, in the block from `first` on. */
static double cost_of(const afe_frame *frame, size_t first, framing f)
{
    const size_t apart = frame->channels == 1 ? 2 : frame->channels;
    int words[BLOCK];
    double product = 1;
    double bits = 0;

    for (size_t i = 0; i < BLOCK; i++)
        words[i] = (int)(reframed_at(frame, first + i, f) >> f.padding);
    for (size_t i = apart; i < BLOCK; i++) {
        /* One logarithm for each 32 factors is faster, and the product still fits a double. */
        product *= 1 + abs(words[i] - words[i - apart]);
        if (i % 32 == 31) {
            bits += log2(product);
            product = 1;
        }
    }
    return bits / (double)(BLOCK - apart);
}

/* Finds the constant low bits, so that left-aligned codes cost no more than right-aligned ones. */
static framing with_padding(const afe_analysis *analysis, framing f)
{
    const afe_frame *frame = &analysis->frame;
    unsigned any = 0;
    unsigned every = UINT16_MAX;

    /* The words at the ends may lack their partners. */
    for (size_t first = 0; first + BLOCK <= afe_frame_count(frame); first += block_stride(frame)) {
        for (size_t i = first + 1; i + 1 < first + BLOCK; i++) {
            const unsigned word = reframed_at(frame, i, f);
            any |= word;
            every &= word;
        }
    }
    f.padding = (unsigned)__builtin_ctz(any | 1U << MAX_PADDING);
    if (f.padding == 0)
        f.padding = (unsigned)__builtin_ctz(~every | 1U << MAX_PADDING);
    if (analysis->setup.bits)
        f.padding = f.padding >= 16 - analysis->scale.bits ? 16 - analysis->scale.bits : 0;
    return f;
}

typedef struct trial {
    framing framing;
    double saved; /* in the blocks that gain clearly */
    double saved_in_all;
    size_t gaining; /* how many blocks do */
    size_t blocks;
} trial;

/* The scratch array must hold each block's cost as the frame stands. */
static trial try_framing(const afe_analysis *analysis, framing f)
{
    const afe_frame *frame = &analysis->frame;
    trial t = {.framing = with_padding(analysis, f)};

    for (size_t first = 0; first + BLOCK <= afe_frame_count(frame); first += block_stride(frame)) {
        const double saved = analysis->scratch[t.blocks++] - cost_of(frame, first, t.framing);
        t.saved_in_all += fmax(0, saved);
        t.saved += saved >= CLEAR_SAVING ? saved : 0;
        t.gaining += saved >= CLEAR_SAVING;
    }
    return t;
}

static trial find_best(afe_analysis *analysis, framing plain)
{
    const afe_frame *frame = &analysis->frame;
    const unsigned spare_bits =
        analysis->scale.alignment == AFE_RIGHT_ALIGNED ? 16 - analysis->scale.bits : 0;
    static const unsigned shifts[] = {8, 4, 12};
    static const int partners[] = {0, 1, -1};
    trial best = {0};
    size_t blocks = 0;

    for (size_t first = 0; first + BLOCK <= afe_frame_count(frame); first += block_stride(frame))
        analysis->scratch[blocks++] = cost_of(frame, first, plain);
    /* A host may have right-aligned the words after it took their bytes in the wrong order. */
    for (unsigned align_bits = 0; align_bits <= spare_bits && align_bits < 8;
         align_bits += spare_bits ? spare_bits : 8) {
        for (size_t i = 0; i < AFE_COUNT(shifts) * AFE_COUNT(partners); i++) {
            const framing f = {shifts[i / AFE_COUNT(partners)], partners[i % AFE_COUNT(partners)],
                               align_bits, 0, false};
            const trial t = try_framing(analysis, f);
            if (t.saved > 0 && t.saved_in_all > TIE_MARGIN * best.saved_in_all)
                best = t;
        }
    }
    for (unsigned shift_bits = 0; shift_bits <= 8; shift_bits += 8) {
        const trial t = try_framing(analysis, (framing){.shift_bits = shift_bits, .mirrors = true});
        if (t.saved > 0 &&
            t.saved_in_all > (best.framing.mirrors ? 1 : MIRROR_MARGIN) * best.saved_in_all)
            best = t;
    }
    return best;
}

/* Rebuilds the words in place. A pixel stays where most of its bits, or its high byte, were. */
static void reframe(afe_frame *frame, size_t first, size_t end, framing f)
{
    const size_t lead = f.shift_bits == 12 ? (size_t)f.partner : 0;
    unsigned delayed[2] = {0};

    /* Results are stored two words late, so that no word is replaced while a neighbour needs it. */
    for (size_t i = first; i < end + 2; i++) {
        const unsigned word = i < end ? reframed_at(frame, i - lead, f) >> f.align_bits : 0;
        if (i >= first + 2)
            frame->values[i - 2] = (float)delayed[i % 2];
        delayed[i % 2] = word;
    }
}

/*
 * A stream slips when it loses a byte, and slips back when it loses another. This rebuilds only the
 * runs that are wrong. It sums the evidence against the current state, and when that reaches a
 * threshold, switches state from where the sum was last zero. Returns the first wrong index.
 */
static size_t reframe_runs(afe_frame *frame, framing plain, framing f)
{
    const size_t count = afe_frame_count(frame);
    size_t onset = SIZE_MAX;
    size_t start = 0;
    size_t peak = 0;
    double against = 0;
    bool is_wrong = true;

    for (size_t first = 0; first + BLOCK <= count; first += BLOCK) {
        const double saving = cost_of(frame, first, plain) - cost_of(frame, first, f);
        against = fmax(0, against + (is_wrong ? -saving : saving));
        peak = against == 0 && saving != 0 ? first + BLOCK : peak;
        if (against < SWITCH_THRESHOLD)
            continue;
        if (is_wrong && peak > start) {
            reframe(frame, start, peak, f);
            onset = onset < start ? onset : start;
        }
        is_wrong = !is_wrong;
        start = peak;
        peak = first + BLOCK;
        against = 0;
    }
    if (is_wrong)
        reframe(frame, start, count, f);
    return onset < start ? onset : start;
}

/*
 * Dropping the top nibble also makes sound left-aligned codes smoother. Only a real slip has
 * full-range jumps at the carries, which the right framing removes.
 */
static bool repairs_carries(const afe_frame *frame, framing plain, framing f)
{
    const size_t count = afe_frame_count(frame);
    size_t repaired = 0;

    for (size_t i = frame->channels; i < count && repaired < MIN_CARRIES; i++) {
        const size_t before = i - frame->channels;
        repaired +=
            abs((int)reframed_at(frame, i, plain) - (int)reframed_at(frame, before, plain)) >
                LARGE_JUMP &&
            abs((int)reframed_at(frame, i, f) - (int)reframed_at(frame, before, f)) < SMALL_JUMP;
    }
    return repaired == MIN_CARRIES;
}

/* Either half of the blocks gain, or a few gain a lot. */
static bool is_convincing(const trial *t)
{
    const double share = (double)t->gaining / (double)t->blocks;
    return t->gaining > 0 && (share >= 0.5 || (share >= MIN_SHARE &&
                                               t->saved >= 2 * CLEAR_SAVING * (double)t->gaining));
}

static bool moves_nibbles(framing f)
{
    return f.shift_bits % 8 != 0;
}

static const char *describe_change(framing f)
{
    if (f.mirrors)
        return f.shift_bits ? "has its bits reversed" : "has the bits of each byte reversed";
    if (moves_nibbles(f))
        return "is moved by a nibble";
    return f.partner == 0 ? "has its bytes swapped" : "takes one byte from the word beside it";
}

static afe_defect defect_for(framing f)
{
    if (f.mirrors)
        return (afe_defect){"bit-order", true,
                            .remedy = "The data bus is wired, or shifted in, back to front: its "
                                      "highest-numbered line is the most significant."};
    if (moves_nibbles(f))
        return (afe_defect){"nibble-slip", true,
                            .remedy = "Start each word on its most significant nibble: mind the "
                                      "latency, which counts whole words."};
    if (f.partner == 0)
        return (afe_defect){"byte-swap", true,
                            .remedy =
                                "Take the high byte first, or latch it on the other clock "
                                "edge. For a headerless file, mind " AFE_ARG("big_endian") "."};
    return (afe_defect){"byte-slip", true,
                        .remedy = "A byte has been lost or added: empty the FIFO before each "
                                  "line, and start latching on the edge of a high byte."};
}

void afe_detect_word_framing(afe_analysis *analysis)
{
    afe_frame *frame = &analysis->frame;

    if (frame->word_bits != 16 || afe_frame_count(frame) < BLOCK)
        return;
    const framing plain = with_padding(analysis, (framing){0});
    const trial best = find_best(analysis, plain);
    /*
     * Scaled codes look smoother once their repeated bits are moved away. But swapped words can
     * pass for scaled ones, and then they gain more than those bits could account for.
     */
    if (analysis->scale.alignment == AFE_SCALED &&
        best.saved <= (16.0 - analysis->scale.bits + CLEAR_SAVING) * (double)best.blocks)
        return;
    if (!is_convincing(&best) || (moves_nibbles(best.framing) && !analysis->setup.bits &&
                                  !repairs_carries(frame, plain, best.framing)))
        return;

    const size_t onset = reframe_runs(frame, plain, best.framing);
    afe_defect defect = defect_for(best.framing);
    char where[48] = "";
    if (onset > 0)
        snprintf(where, sizeof where, "from about line %zu on, ",
                 onset / afe_frame_line_length(frame) + 1);
    defect.is_repaired = true;
    afe_add_defect(analysis, defect, "%sneighbours differ %.0f times less once each word %s", where,
                   exp2(best.saved / (double)best.gaining), describe_change(best.framing));

    afe_update_statistics(analysis);
}
