/*
 * byte-swap, byte-slip, nibble-slip and bit-order. Neighbouring pixels are alike, so the right way
 * to put words together is the one under which their differences take the fewest bits.
 */
#include "tools/doctor/rules.h"

#include <stdio.h>
#include <stdlib.h>

/* In bits a pixel, of a block. A fault in only some of the blocks must save twice that. */
#define CLEAR_SAVING 1.0
#define LEAST_SHARE 0.02

/* Under a steady high byte, a slip is as good as a swap, which is likelier. */
#define TIE 1.0005
#define MIRROR_TIE 1.05
#define CHANGE_OF_MIND (4 * CLEAR_SAVING)

enum { BLOCK = 256, MOST_BLOCKS = 512, FEWEST_CARRIES = 16 };

/* A word is what is left after a turn to the left, filled up from another word. */
typedef struct joint {
    unsigned turn;
    int partner;
    unsigned shift;   /* that left-aligns the words first */
    unsigned padding; /* bits at the bottom of every result that carry nothing */
    bool mirrors;     /* each byte's bits, first */
} joint;

static unsigned mirror_bytes(unsigned word)
{
    word = (word & 0x0F0FU) << 4 | (word >> 4 & 0x0F0FU);
    word = (word & 0x3333U) << 2 | (word >> 2 & 0x3333U);
    return (word & 0x5555U) << 1 | (word >> 1 & 0x5555U);
}

static unsigned word_at(const afe_frame *frame, size_t index, joint j)
{
    const size_t last = afe_frame_count(frame) - 1;

    if (index > last)
        index = index == SIZE_MAX ? 0 : last;
    const unsigned word = ((unsigned)frame->values[index] << j.shift) & UINT16_MAX;
    return j.mirrors ? mirror_bytes(word) : word;
}

static unsigned joined_at(const afe_frame *frame, size_t index, joint j)
{
    const unsigned turned = word_at(frame, index, j) << j.turn |
                            word_at(frame, index + (size_t)j.partner, j) >> (16 - j.turn);
    return turned & UINT16_MAX;
}

static size_t block_stride(const afe_frame *frame)
{
    return afe_stride_for(afe_frame_count(frame) / BLOCK, MOST_BLOCKS) * BLOCK;
}

static double cost_of(const afe_frame *frame, size_t first, joint j)
{
    const size_t apart = frame->channels == 1 ? 2 : frame->channels;
    int words[BLOCK];
    double product = 1;
    double bits = 0;

    for (size_t i = 0; i < BLOCK; i++)
        words[i] = (int)(joined_at(frame, first + i, j) >> j.padding);
    for (size_t i = apart; i < BLOCK; i++) {
        product *= 1 + abs(words[i] - words[i - apart]);
        if (i % 32 == 31) {
            bits += log2(product);
            product = 1;
        }
    }
    return bits / (double)(BLOCK - apart);
}

/* Left-aligned codes are as good as right-aligned ones. */
static joint with_padding(const afe_exam *exam, joint j)
{
    const afe_frame *frame = &exam->frame;
    unsigned any = 0;
    unsigned every = UINT16_MAX;

    /* The words at the ends may lack their partners. */
    for (size_t first = 0; first + BLOCK <= afe_frame_count(frame); first += block_stride(frame)) {
        for (size_t i = first + 1; i + 1 < first + BLOCK; i++) {
            const unsigned word = joined_at(frame, i, j);
            any |= word;
            every &= word;
        }
    }
    j.padding = (unsigned)__builtin_ctz(any | 1U << 8);
    if (j.padding == 0)
        j.padding = (unsigned)__builtin_ctz(~every | 1U << 8);
    if (exam->setup.bits)
        j.padding = j.padding >= 16 - exam->scale.bits ? 16 - exam->scale.bits : 0;
    return j;
}

typedef struct trial {
    joint joint;
    double saved; /* in the blocks that gain clearly, and in all */
    double saved_in_all;
    size_t gaining;
    size_t blocks;
} trial;

static trial try_joint(const afe_exam *exam, joint j)
{
    const afe_frame *frame = &exam->frame;
    trial t = {.joint = with_padding(exam, j)};

    for (size_t first = 0; first + BLOCK <= afe_frame_count(frame); first += block_stride(frame)) {
        const double saved = exam->samples[t.blocks++] - cost_of(frame, first, t.joint);
        t.saved_in_all += fmax(0, saved);
        t.saved += saved >= CLEAR_SAVING ? saved : 0;
        t.gaining += saved >= CLEAR_SAVING;
    }
    return t;
}

static trial find_best(afe_exam *exam, joint plain)
{
    const afe_frame *frame = &exam->frame;
    const unsigned spare_bits =
        exam->scale.alignment == AFE_RIGHT_ALIGNED ? 16 - exam->scale.bits : 0;
    static const int partners[] = {0, 1, -1};
    trial best = {0};
    size_t blocks = 0;

    for (size_t first = 0; first + BLOCK <= afe_frame_count(frame); first += block_stride(frame))
        exam->samples[blocks++] = cost_of(frame, first, plain);
    /* A host may have right-aligned the words after it took their bytes in the wrong order. */
    for (unsigned shift = 0; shift <= spare_bits && shift < 8;
         shift += spare_bits ? spare_bits : 8) {
        for (size_t i = 0; i < 3 * AFE_COUNT(partners); i++) {
            const joint j = {(unsigned[]){8, 4, 12}[i / 3], partners[i % 3], shift, 0, false};
            const trial t = try_joint(exam, j);
            if (t.saved > 0 && t.saved_in_all > TIE * best.saved_in_all)
                best = t;
        }
    }
    for (unsigned turn = 0; turn <= 8; turn += 8) {
        const trial t = try_joint(exam, (joint){.turn = turn, .mirrors = true});
        if (t.saved > 0 &&
            t.saved_in_all > (best.joint.mirrors ? 1 : MIRROR_TIE) * best.saved_in_all)
            best = t;
    }
    return best;
}

/* A pixel stays where most of its bits, or else its high byte, were. */
static void rejoin(afe_frame *frame, size_t first, size_t end, joint j)
{
    const size_t lead = j.turn == 12 ? (size_t)j.partner : 0;
    unsigned waiting[2] = {0};

    /* Two results wait, so that no word is replaced before its neighbours have been joined. */
    for (size_t i = first; i < end + 2; i++) {
        const unsigned word = i < end ? joined_at(frame, i - lead, j) >> j.shift : 0;
        if (i >= first + 2)
            frame->values[i - 2] = (float)waiting[i % 2];
        waiting[i % 2] = word;
    }
}

/*
 * A stream slips when it loses a byte, and back when it loses another. Each stretch ends where the
 * evidence for it last peaked. Returns the first value that was wrong.
 */
static size_t rejoin_stretches(afe_frame *frame, joint plain, joint j)
{
    const size_t count = afe_frame_count(frame);
    size_t onset = SIZE_MAX;
    size_t start = 0;
    size_t peak = 0;
    double against = 0;
    bool is_wrong = true;

    for (size_t first = 0; first + BLOCK <= count; first += BLOCK) {
        const double saving = cost_of(frame, first, plain) - cost_of(frame, first, j);
        against = fmax(0, against + (is_wrong ? -saving : saving));
        peak = against == 0 && saving != 0 ? first + BLOCK : peak;
        if (against < CHANGE_OF_MIND)
            continue;
        if (is_wrong && peak > start) {
            rejoin(frame, start, peak, j);
            onset = onset < start ? onset : start;
        }
        is_wrong = !is_wrong;
        start = peak;
        peak = first + BLOCK;
        against = 0;
    }
    if (is_wrong)
        rejoin(frame, start, count, j);
    return onset < start ? onset : start;
}

/* Left-aligned codes are smoother too for a nibble less. A slipped one also takes the carries. */
static bool mends_carries(const afe_frame *frame, joint plain, joint j)
{
    const size_t count = afe_frame_count(frame);
    size_t mended = 0;

    for (size_t i = frame->channels; i < count && mended < FEWEST_CARRIES; i++) {
        const size_t before = i - frame->channels;
        mended +=
            abs((int)joined_at(frame, i, plain) - (int)joined_at(frame, before, plain)) > 0xC000 &&
            abs((int)joined_at(frame, i, j) - (int)joined_at(frame, before, j)) < 0x400;
    }
    return mended == FEWEST_CARRIES;
}

static bool is_convincing(const trial *t)
{
    const double share = (double)t->gaining / (double)t->blocks;
    return t->gaining > 0 && (share >= 0.5 || (share >= LEAST_SHARE &&
                                               t->saved >= 2 * CLEAR_SAVING * (double)t->gaining));
}

static bool moves_nibbles(joint j)
{
    return j.turn % 8 != 0;
}

static const char *change_of(joint j)
{
    if (j.mirrors)
        return j.turn ? "has its bits reversed" : "has the bits of each byte reversed";
    if (moves_nibbles(j))
        return "is moved by a nibble";
    return j.partner == 0 ? "has its bytes swapped" : "takes one byte from the word beside it";
}

static afe_verdict verdict_for(joint j)
{
    if (j.mirrors)
        return (afe_verdict){"bit-order", true,
                             .remedy = "The data bus is wired, or shifted in, back to front: its "
                                       "highest-numbered line is the most significant."};
    if (moves_nibbles(j))
        return (afe_verdict){"nibble-slip", true,
                             .remedy = "Start each word on its most significant nibble: mind the "
                                       "latency, which counts whole words."};
    if (j.partner == 0)
        return (afe_verdict){"byte-swap", true,
                             .remedy =
                                 "Take the high byte first, or latch it on the other clock "
                                 "edge. For a headerless file, mind " AFE_ARG("big_endian") "."};
    return (afe_verdict){"byte-slip", true,
                         .remedy = "A byte has been lost or added: empty the FIFO before each "
                                   "line, and start latching on the edge of a high byte."};
}

void afe_examine_words(afe_exam *exam)
{
    afe_frame *frame = &exam->frame;

    if (frame->word_bits != 16 || exam->scale.alignment == AFE_SCALED ||
        afe_frame_count(frame) < BLOCK)
        return;
    const joint plain = with_padding(exam, (joint){0});
    const trial best = find_best(exam, plain);
    if (!is_convincing(&best) || (moves_nibbles(best.joint) && !exam->setup.bits &&
                                  !mends_carries(frame, plain, best.joint)))
        return;

    const size_t onset = rejoin_stretches(frame, plain, best.joint);
    afe_verdict verdict = verdict_for(best.joint);
    char where[48] = "";
    if (onset > 0)
        snprintf(where, sizeof where, "from about line %zu on, ",
                 onset / afe_frame_line_length(frame) + 1);
    verdict.is_repaired = true;
    afe_diagnose(exam, verdict, "%sneighbours differ %.0f times less once each word %s", where,
                 exp2(best.saved / (double)best.gaining), change_of(best.joint));

    afe_survey_frame(exam);
}
