#include "model/cable.h"

/* The gap between independent errors is geometric. */
static double draw_gap(const afe_cable *cable)
{
    const double uniform =
        (afe_random_bits(cable->errors, (uint32_t)cable->flipped_bits) + 0.5) * 0x1p-32;

    return cable->error_rate > 0 ? floor(log(uniform) / log1p(-cable->error_rate)) : HUGE_VAL;
}

void afe_cable_init(afe_cable *cable, unsigned delay_bits, afe_stream errors)
{
    *cable = (afe_cable){.delay_bits = delay_bits, .errors = errors, .bits_to_error = HUGE_VAL};
}

void afe_cable_set_error_rate(afe_cable *cable, double error_rate)
{
    cable->error_rate = error_rate;
    cable->bits_to_error = draw_gap(cable);
}

static uint32_t draw_errors(afe_cable *cable)
{
    uint32_t errors = 0;

    while (cable->bits_to_error < AFE_WORD_BITS) {
        errors |= 1U << (AFE_WORD_BITS - 1 - (unsigned)cable->bits_to_error);
        cable->flipped_bits++;
        cable->bits_to_error += 1 + draw_gap(cable);
    }
    cable->bits_to_error -= AFE_WORD_BITS;
    return errors;
}

uint32_t afe_cable_carry(afe_cable *cable, uint32_t word)
{
    const unsigned newer = ++cable->head - cable->delay_bits / AFE_WORD_BITS;

    cable->words[cable->head % AFE_CABLE_WORDS] =
        word == AFE_SILENCE ? word : word ^ draw_errors(cable);
    const uint64_t pair = (uint64_t)cable->words[(newer - 1) % AFE_CABLE_WORDS] << AFE_WORD_BITS |
                          cable->words[newer % AFE_CABLE_WORDS];
    const uint32_t arrived =
        ((uint32_t)(pair >> cable->delay_bits % AFE_WORD_BITS) ^ cable->flip) & AFE_WORD_MASK;

    cable->flip = 0;
    return cable->is_unplugged ? AFE_SILENCE : arrived;
}

/* If no error falls within these words, the cable is only a delay line, which is faster. */
void afe_cable_carry_all(afe_cable *cable, uint32_t *words, size_t count)
{
    const unsigned shift = cable->delay_bits % AFE_WORD_BITS;
    const size_t delay_words = cable->delay_bits / AFE_WORD_BITS + 1;
    uint32_t line[2 * AFE_CABLE_WORDS];
    size_t sent = 0;

    if (cable->is_unplugged || cable->flip ||
        cable->bits_to_error < (double)(AFE_WORD_BITS * count)) {
        for (size_t i = 0; i < count; i++)
            words[i] = afe_cable_carry(cable, words[i]);
        return;
    }
    for (size_t i = 0; i < delay_words; i++)
        line[i] = cable->words[(cable->head + 1 - delay_words + i) % AFE_CABLE_WORDS];
    memcpy(line + delay_words, words, count * sizeof *words);
    for (size_t i = 0; i < count; i++) {
        sent += line[delay_words + i] != AFE_SILENCE;
        words[i] = (line[i] << (AFE_WORD_BITS - shift) | line[i + 1] >> shift) & AFE_WORD_MASK;
    }

    const size_t start = (cable->head + 1) % AFE_CABLE_WORDS;
    const size_t before_wrap = count < AFE_CABLE_WORDS - start ? count : AFE_CABLE_WORDS - start;
    memcpy(cable->words + start, line + delay_words, before_wrap * sizeof *line);
    memcpy(cable->words, line + delay_words + before_wrap, (count - before_wrap) * sizeof *line);
    cable->head += (unsigned)count;
    cable->bits_to_error -= (double)(AFE_WORD_BITS * sent);
}
