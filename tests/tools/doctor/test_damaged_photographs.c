/* Photographs, damaged here by other means than `scan --fault` has. */
#include "format/frame/frame_file.h"
#include "support/damage.h"

#include <stdio.h>

static afe_frame corpus_frame(const char *name)
{
    afe_frame frame;
    afe_error error;

    require(afe_frame_read(&frame, corpus_file(name), &(afe_frame_hints){0}, &error), "%s",
            error.text);
    return frame;
}

/* As a little-endian host stores the words, less some nibbles at the start. */
static void drop_nibbles(afe_frame *frame, unsigned nibbles)
{
    for (size_t i = 0; i + 1 < afe_frame_count(frame); i++) {
        const uint32_t pair = (uint32_t)frame->values[i] | (uint32_t)frame->values[i + 1] << 16;
        frame->values[i] = (float)(pair >> 4 * nibbles & 0xFFFF);
    }
}

static double damage_value(const afe_frame *frame, size_t i, afe_fault fault, unsigned bits,
                           double amount)
{
    const size_t length = afe_frame_line_length(frame);
    const size_t pixel = i / frame->channels;
    const size_t line = i / length;
    const double value = (double)frame->values[i];
    const unsigned code = (unsigned)value;
    const double top = (1U << bits) - 1;
    const unsigned bit = 1U << (unsigned)(amount * (bits - 4));

    switch (fault) {
    case AFE_FAULT_CLIPPED_WHITE:
        return value * (4 + 4 * amount);
    case AFE_FAULT_CLIPPED_BLACK:
        return value - top * (0.12 + 0.15 * amount);
    case AFE_FAULT_BAD_FIRST_LINE:
        return line == 0 ? (amount < 0.5) * top : value;
    case AFE_FAULT_LAG:
        return line == 0
                   ? value
                   : value + (0.25 + 0.25 * amount) * ((double)frame->values[i - length] - value);
    case AFE_FAULT_ODD_EVEN:
        return pixel % frame->width % 2 ? value * (1.02 + 0.08 * amount) + top * 0.01 : value;
    case AFE_FAULT_PERIODIC_NOISE:
        return value +
               top * 0.02 *
                   sin(2 * acos(-1) *
                       (amount < 0.7 || frame->height < 64 ? (double)pixel / (4.3 + 40 * amount)
                                                           : (double)line / (60 * amount - 35)));
    case AFE_FAULT_MISSING_CODES:
        return code % (1U << (bits - 5)) >> (bits - 8) == 7 ? value - (1U << (bits - 8)) : value;
    case AFE_FAULT_STUCK_BIT:
        return (unsigned)(amount * 1000) % 2 ? code | bit : code & ~bit;
    case AFE_FAULT_BYTE_SWAP:
        return (code << 8 | code >> 8) & 0xFFFF;
    default:
        return value;
    }
}

static afe_frame damaged(const afe_frame *sound, afe_fault fault, unsigned bits, double amount)
{
    afe_frame frame = copy_of(sound);

    for (size_t i = 0; i < afe_frame_count(&frame); i++)
        frame.values[i] = (float)damage_value(&frame, i, fault, bits, amount);
    quantize(&frame, fault == AFE_FAULT_BYTE_SWAP ? 16 : bits);
    if (fault == AFE_FAULT_BYTE_SLIP || fault == AFE_FAULT_NIBBLE_SLIP)
        drop_nibbles(&frame, fault == AFE_FAULT_BYTE_SLIP ? 2 : 1 + 2 * (amount < 0.5));
    if (fault == AFE_FAULT_LINE_LENGTH)
        afe_frame_cut(&frame, frame.width + (size_t)(amount < 0.5 ? 1 + 60 * amount : 1) -
                                  (amount < 0.5 ? 0 : (size_t)(4 * amount)));
    return frame;
}

static void try_faults(tally *t, const afe_frame *sound, unsigned bits, const char *name,
                       uint64_t *dice)
{
    char label[128];

    for (afe_fault fault = 0; fault < AFE_FAULT_COUNT; fault++) {
        const double amount = draw(dice);
        const bool needs_words = fault >= AFE_FAULT_NIBBLE_SLIP && fault <= AFE_FAULT_BYTE_SWAP;
        if (needs_words && bits <= (fault == AFE_FAULT_NIBBLE_SLIP ? 12 : 8))
            continue;
        snprintf(label, sizeof label, "%s, %u bits, %.3f", name, bits, amount);
        count_case(t, damaged(sound, fault, bits, amount), afe_fault_params[fault].name, label);
    }
}

/* At 8 bits it is the photograph itself. With more, it is linear light with some noise. */
static afe_frame as_raw(const afe_frame *photo, unsigned bits, uint64_t *dice)
{
    afe_frame frame = copy_of(photo);
    const double top = (1U << bits) - 1;

    for (size_t i = 0; bits > 8 && i < afe_frame_count(&frame); i++) {
        const double light = pow(fmax(0, (double)frame.values[i] + draw(dice) - 0.5) / 255, 2.2);
        frame.values[i] = (float)(top * (0.03 + 0.9 * light + (draw(dice) - draw(dice)) * 0.002));
    }
    frame.word_bits = bits > 8 ? 16 : 8;
    quantize(&frame, bits);
    return frame;
}

TEST(photographs)
{
    static const char *const names[] = {"photos/camera.png", "photos/coffee.png",
                                        "photos/astronaut.png"};
    uint64_t dice = 0;
    tally t = {0};

    for (size_t i = 0; i < COUNT(names); i++) {
        afe_frame photo = corpus_frame(names[i]);
        for (unsigned bits = 8; bits <= 16; bits += 2) {
            afe_frame raw = as_raw(&photo, bits, &dice);
            try_faults(&t, &raw, bits, names[i], &dice);
            count_case(&t, raw, NULL, names[i]);
        }
        afe_frame_free(&photo);
    }
    judge_tally(&t, 95, 150, 15);
}

/* Line `i` of the result is line `from[i]` of the code, by its hexadecimal digit. */
static afe_frame rewired(const afe_frame *sound, const char *from, unsigned inverted)
{
    afe_frame frame = copy_of(sound);

    for (size_t i = 0; i < afe_frame_count(&frame); i++) {
        unsigned word = 0;
        for (unsigned line = 0; from[line]; line++)
            word |= ((unsigned)sound->values[i] >> strtol((char[]){from[line], 0}, NULL, 16) & 1U)
                    << line;
        frame.values[i] = (float)(word ^ inverted);
    }
    return frame;
}

TEST(miswired_buses)
{
    static const char *const names[] = {"photos/camera.png", "photos/coffee.png",
                                        "photos/astronaut.png"};
    static const struct {
        const char *from, *rule;
        unsigned inverted;
        int repair_shift;
    } cases[] = {
        {"76543210FEDCBA98", "bit-order", 0, 0},    {"FEDCBA9876543210", "bit-order", 0, 0},
        {"9876543210", "bit-order", 0, 6},          {"0123456789ABCDEF", "sign-bit", 0x8000, 0},
        {"0123456789AB", "sign-bit", 0x800, 0},     {"01234567", "sign-bit", 0x80, 0},
        {"0123456789ABDCEF", "crossed-bits", 0, 0}, {"0123456789ABCDFE", "crossed-bits", 0, 0},
        {"0123457689", "crossed-bits", 0, 0},       {"01235467", "crossed-bits", 0, 0}};
    uint64_t dice = 0;

    for (size_t i = 0; i < COUNT(names) * COUNT(cases); i++) {
        const size_t c = i % COUNT(cases);
        afe_frame photo = corpus_frame(names[i / COUNT(cases)]);
        afe_frame sound = as_raw(&photo, (unsigned)strlen(cases[c].from), &dice);
        afe_frame frame = rewired(&sound, cases[c].from, cases[c].inverted);
        afe_analysis *analysis = analyze(&frame, 0);

        require(afe_analysis_finding(analysis, cases[c].rule), "%s in %s", cases[c].from,
                names[i / COUNT(cases)]);
        free(analyze(&sound, 0)); /* which may smooth a pattern in both */
        for (size_t k = 0; k < afe_frame_count(&sound); k++)
            require(fabsf(ldexpf(frame.values[k], -cases[c].repair_shift) - sound.values[k]) < 1,
                    "%s is not repaired", cases[c].from);
        free(analysis);
        afe_frame_free(&frame);
        afe_frame_free(&sound);
        afe_frame_free(&photo);
    }
}

RUN_TESTS(cmocka_unit_test(photographs), cmocka_unit_test(miswired_buses))
