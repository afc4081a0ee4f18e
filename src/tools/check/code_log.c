#include "tools/check/code_log.h"

#include <math.h>
#include <stdlib.h>

/*
 * A code's share of the roughness scatters by about 1.5 bits, and two orders of the lines mostly
 * scatter together. So a gain of MIN_GAIN_BITS and of 8 / sqrt(count) is over five sigma.
 */
#define MIN_GAIN_BITS 0.5
#define MIN_GAIN_BITS_OF_ONE 8.0

/* A test pattern of a few levels can be made smoother by any wiring. */
enum { MIN_DISTINCT_CODES = 12 };

/*
 * Crossed lines make a smooth signal jump wherever it carries into them. Two levels of a picture
 * may differ by such a jump by chance, but not at several carries.
 */
enum { JUMP_FACTOR = 6, MIN_JUMPS = 8, MIN_REMOVED_PER_ADDED = 8, MIN_CARRIES = 3 };

enum { HALF = AFE_LOGGED_CODES / 2 };

void afe_code_log_add(afe_code_log *log, const afe_bus_code *words, uint16_t code, int64_t time_ps)
{
    if (code == log->last_code[words->colour])
        return;
    log->last_code[words->colour] = code;
    log->first_ps = log->count < AFE_MAX_WORDS_PER_CODE ? time_ps : log->first_ps;
    log->codes[log->count < AFE_LOGGED_CODES ? log->count++ : HALF + log->replaced++ % HALF] =
        *words;
    for (size_t i = 0; i < words->word_count; i++)
        log->moving_lines |= words->words[i].lines ^ log->codes[0].words[i].lines;
}

afe_line_order afe_plain_order(void)
{
    return afe_reversed_order(0);
}

afe_line_order afe_reversed_order(unsigned line_count)
{
    afe_line_order order = {.reverses_words = false};

    for (unsigned line = 0; line < AFE_MAX_BUS_LINES; line++)
        order.from[line] = (uint8_t)(line < line_count ? line_count - 1 - line : line);
    return order;
}

afe_line_order afe_exchange_lines(afe_line_order order, unsigned a, unsigned b)
{
    const uint8_t from_a = order.from[a];

    order.from[a] = order.from[b];
    order.from[b] = from_a;
    return order;
}

/* Returns the bits in which the codes differ. */
static unsigned assemble(const afe_code_log *log, const afe_line_order *order, uint16_t *codes)
{
    uint16_t by_byte[2][256] = {{0}};
    unsigned moving = 0;

    for (unsigned line = 0; line < AFE_MAX_BUS_LINES; line++) {
        for (unsigned byte = 0; byte < 256; byte++)
            by_byte[order->from[line] / 8][byte] |=
                (uint16_t)((byte >> order->from[line] % 8 & 1U) << line);
    }
    for (size_t i = 0; i < log->count; i++) {
        const afe_bus_code *logged = &log->codes[i];
        unsigned code = 0;

        for (size_t n = 0; n < logged->word_count; n++) {
            const struct afe_bus_code_word *word = &logged->words[n];
            const unsigned given =
                logged->words[order->reverses_words ? logged->word_count - 1 - n : n].lines;
            const unsigned lines = (unsigned)by_byte[0][given & 0xFFU] | by_byte[1][given >> 8];
            code = code << word->bits | (lines >> word->shift & ((1U << word->bits) - 1));
        }
        codes[i] = (uint16_t)code;
        moving |= code ^ codes[0];
    }
    return moving;
}

static int least_of(int a, int b)
{
    return a < b ? a : b;
}

/* How far each code is from a level, a mosaic or a slope: whichever predicts it best. */
static void find_errors(const afe_code_log *log, const uint16_t *codes, int *errors)
{
    int before[3][2] = {{0}};

    for (size_t i = 0; i < log->count; i++) {
        int *last = before[log->codes[i].colour];
        const int code = codes[i];

        errors[i] = least_of(least_of(abs(code - last[0]), abs(code - last[1])),
                             abs(code - 2 * last[0] + last[1]));
        last[1] = last[0];
        last[0] = code;
    }
}

/* In units of the lowest bit that moves, so that a mere shift gains nothing. */
static double mean_bits(const afe_code_log *log, const int *errors, unsigned moving)
{
    double bits = 0;
    double product = 1;

    if (moving == 0)
        return HUGE_VAL;
    for (size_t i = 0; i < log->count; i++) {
        product *= 1 + (errors[i] >> __builtin_ctz(moving));
        if (i % 32 == 31) {
            bits += log2(product);
            product = 1;
        }
    }
    return (bits + log2(product)) / (double)log->count;
}

double afe_roughness(const afe_code_log *log, const afe_line_order *order)
{
    uint16_t codes[AFE_LOGGED_CODES];
    int errors[AFE_LOGGED_CODES];
    const unsigned moving = assemble(log, order, codes);

    find_errors(log, codes, errors);
    return mean_bits(log, errors, moving);
}

typedef uint8_t code_set[(UINT16_MAX + 1) / 8];

/* Returns false if the set has it already. */
static bool add_to_set(code_set set, uint16_t code)
{
    const bool is_new = !(set[code / 8] >> code % 8 & 1);

    set[code / 8] |= (uint8_t)(1U << code % 8);
    return is_new;
}

static size_t count_distinct(const afe_code_log *log)
{
    const afe_line_order order = afe_plain_order();
    uint16_t codes[AFE_LOGGED_CODES];
    code_set seen = {0};
    size_t count = 0;

    (void)assemble(log, &order, codes);
    for (size_t i = 0; i < log->count; i++)
        count += add_to_set(seen, codes[i]);
    return count;
}

bool afe_is_clearly_smoother(const afe_code_log *log, double after, double before)
{
    const double gain = before - after;

    return gain >= MIN_GAIN_BITS && gain * sqrt((double)log->count) >= MIN_GAIN_BITS_OF_ONE &&
           count_distinct(log) >= MIN_DISTINCT_CODES;
}

double afe_best_exchange(const afe_code_log *log, const afe_line_order *order, unsigned pair[2])
{
    double least = HUGE_VAL;

    for (unsigned a = 0; a < AFE_MAX_BUS_LINES; a++) {
        for (unsigned b = 0; b < a; b++) {
            if (!(log->moving_lines >> order->from[a] & log->moving_lines >> order->from[b] & 1))
                continue;
            const afe_line_order exchanged = afe_exchange_lines(*order, a, b);
            const double roughness = afe_roughness(log, &exchanged);
            if (roughness < least) {
                least = roughness;
                pair[0] = b;
                pair[1] = a;
            }
        }
    }
    return least;
}

/* The place in a code of the bit that this line carries in the first word. */
static unsigned weight_of(const afe_bus_code *layout, unsigned line)
{
    unsigned weight = line > layout->words[0].shift ? line - layout->words[0].shift : 0;

    for (size_t n = 1; n < layout->word_count; n++)
        weight += layout->words[n].bits;
    return weight;
}

/* How many jumps go away if these lines are exchanged; 0 unless the evidence is clear. */
static size_t count_cured_jumps(const afe_code_log *log, const uint16_t *codes, unsigned low,
                                unsigned high)
{
    const afe_line_order order = afe_exchange_lines(afe_plain_order(), low, high);
    const unsigned weight = weight_of(&log->codes[0], low);
    uint16_t cured[AFE_LOGGED_CODES];
    code_set seen = {0};
    size_t last[3] = {0};
    uint64_t carries = 0;
    size_t removed = 0;
    size_t added = 0;

    (void)assemble(log, &order, cured);
    for (size_t i = 0; i < log->count; last[log->codes[i].colour] = i, i++) {
        const size_t before = last[log->codes[i].colour];
        const int step = abs(codes[i] - codes[before]);
        const int cured_step = abs(cured[i] - cured[before]);
        const uint32_t hash = ((uint32_t)codes[i] << 16 | codes[before]) * 2654435761U >> 16;

        /* An edge that is the same in every line counts once. */
        if (!add_to_set(seen, (uint16_t)hash))
            continue;
        if (step >= 1 << weight && step > JUMP_FACTOR * cured_step &&
            cured[i] >> weight != cured[before] >> weight) {
            removed++;
            carries |= (uint64_t)1 << (least_of(cured[i], cured[before]) >> weight) % 64;
        }
        added += cured_step >= 1 << weight && cured_step > JUMP_FACTOR * step;
    }
    return removed >= MIN_JUMPS + MIN_REMOVED_PER_ADDED * added &&
                   __builtin_popcountll(carries) >= MIN_CARRIES
               ? removed
               : 0;
}

bool afe_find_crossed_lines(const afe_code_log *log, unsigned pair[2])
{
    const afe_line_order plain = afe_plain_order();
    uint16_t codes[AFE_LOGGED_CODES];
    const unsigned moving = log->moving_lines;
    size_t most = 0;

    /* A line that is stuck, between others that move, makes jumps of its own. */
    if (moving & (moving + (moving & -moving)))
        return false;
    (void)assemble(log, &plain, codes);
    for (unsigned high = 0; high < AFE_MAX_BUS_LINES; high++) {
        for (unsigned low = 0; low < high; low++) {
            const size_t jumps = (log->moving_lines >> low & log->moving_lines >> high & 1)
                                     ? count_cured_jumps(log, codes, low, high)
                                     : 0;
            if (jumps > most) {
                most = jumps;
                pair[0] = low;
                pair[1] = high;
            }
        }
    }
    if (most == 0)
        return false;

    const afe_line_order exchanged = afe_exchange_lines(plain, pair[0], pair[1]);
    return afe_roughness(log, &exchanged) < afe_roughness(log, &plain);
}
