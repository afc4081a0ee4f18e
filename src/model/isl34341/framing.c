/*
 * PLACEHOLDER framing, not claimed to match the chip on the wire. A word is three symbols:
 *
 *     a pixel           D       D       D         RGBA, RGBB, RGBC
 *     blanking          K28.5   K28.0   K28.3     K28.2 for HSYNC, and K28.4 for VSYNC
 *     a packet follows  K28.5   K27.7   K27.7
 *     turnaround        K28.5   K29.7   K29.7
 */
#include "model/isl34341/isl34341.h"

#define COMMA AFE_K(28, 5)

/* This many bad words in a row mean loss of signal. */
enum { LOSS_WORDS = 4 };

static const struct control_word {
    isl_word_kind kind;
    uint32_t sample;
    unsigned second, third;
} control_words[] = {
    {ISL_BLANK, 0, AFE_K(28, 0), AFE_K(28, 3)},
    {ISL_BLANK, ISL_H, AFE_K(28, 2), AFE_K(28, 3)},
    {ISL_BLANK, ISL_V, AFE_K(28, 0), AFE_K(28, 4)},
    {ISL_BLANK, ISL_H | ISL_V, AFE_K(28, 2), AFE_K(28, 4)},
    {ISL_PACKET, 0, AFE_K(27, 7), AFE_K(27, 7)},
    {ISL_TURNAROUND, 0, AFE_K(29, 7), AFE_K(29, 7)},
};

void afe_isl_send_word(isl_chip *chip, isl_word word)
{
    unsigned characters[] = {word.sample & UINT8_MAX, word.sample >> 8 & UINT8_MAX,
                             word.sample >> 16 & UINT8_MAX};

    for (size_t i = 0; word.kind != ISL_DATA && i < AFE_COUNT(control_words); i++) {
        if (control_words[i].kind != word.kind || control_words[i].sample != word.sample)
            continue;
        characters[0] = COMMA;
        characters[1] = control_words[i].second;
        characters[2] = control_words[i].third;
    }
    chip->core.word_out = 0;
    for (size_t i = 0; i < 3; i++)
        chip->core.word_out =
            chip->core.word_out << AFE_SYMBOL_BITS |
            afe_8b10b_encode(&chip->code, characters[i], &chip->core.disparity_out);
}

/* Two data symbols out of three count as a pixel, so one wrong bit neither adds nor drops one. */
static isl_word decode(const isl_chip *chip, uint32_t bits, bool *disparity)
{
    unsigned characters[3];
    unsigned data_count = 0;
    isl_word word = {ISL_BAD, 0, false};

    for (unsigned i = 0; i < 3; i++) {
        const unsigned decoded = afe_8b10b_decode(
            &chip->code, bits >> AFE_SYMBOL_BITS * (2 - i) & AFE_SYMBOL_MASK, disparity);
        characters[i] = decoded & ~AFE_DISPARITY_ERROR;
        data_count += characters[i] <= UINT8_MAX;
        word.damaged |= decoded > UINT8_MAX;
        word.sample |= (decoded & UINT8_MAX) << 8 * i;
    }
    if (data_count >= 2) {
        word.kind = ISL_DATA;
        return word;
    }

    for (size_t i = 0; characters[0] == COMMA && i < AFE_COUNT(control_words); i++) {
        if (control_words[i].second == characters[1] && control_words[i].third == characters[2])
            return (isl_word){control_words[i].kind, control_words[i].sample, false};
    }
    return word;
}

/* A bit error can make a false comma, so only a whole control word moves the alignment. */
static void align(isl_chip *chip)
{
    isl_core *core = &chip->core;
    uint32_t shifts =
        (uint32_t)(afe_8b10b_commas(core->bits_in) >> (AFE_WORD_BITS - 1)) & AFE_WORD_MASK;

    for (shifts &= core->aligned ? ~(1U << core->alignment) : ~0U; shifts; shifts &= shifts - 1) {
        const unsigned shift = (unsigned)__builtin_ctz(shifts);
        bool disparity = false;
        if (decode(chip, (uint32_t)(core->bits_in >> shift), &disparity).kind >= ISL_BLANK) {
            core->alignment = shift;
            core->aligned = true;
        }
    }
}

isl_word afe_isl_receive_word(isl_chip *chip, uint32_t bits)
{
    isl_core *core = &chip->core;

    core->bits_in = core->bits_in << AFE_WORD_BITS | bits;
    align(chip);
    isl_word word = decode(chip, (uint32_t)(core->bits_in >> core->alignment), &core->disparity_in);
    core->bad_words = word.kind == ISL_BAD ? core->bad_words + 1 : 0;
    core->aligned &= core->bad_words < LOSS_WORDS;
    if (!core->aligned)
        word = (isl_word){ISL_BAD, 0, true};
    core->status = !word.damaged;
    return word;
}

/* Assumed: reversing the line's direction takes one RC time constant, plus two clocks. */
unsigned afe_isl_turnaround_clocks(const isl_chip *chip, int64_t period_ps)
{
    const int64_t turnaround_ps = afe_seconds_to_ps(
        AFE_SERIO_LOOP_OHMS * chip->model.params[ISL_COUPLING] / AFE_SERIO_CAPACITORS);
    return (unsigned)(turnaround_ps / (period_ps > 0 ? period_ps : turnaround_ps + 1)) + 2;
}
