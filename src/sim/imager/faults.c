#include "sim/imager/faults.h"

#include "base/names.h"
#include "base/quantity.h"

#include <stdio.h>

/* The amplitude of the supply ripple, as a share of the signal from white. */
#define RIPPLE_SHARE 0.02F

/* The faults that arise ahead of the ADC. */
#define SENSOR_FAULTS ((1U << AFE_FAULT_MISSING_CODES) - 1)

/* The ADC's first stage has this many bits, and its error shows at each of their carries. */
enum { FIRST_STAGE_BITS = 5 };

const afe_param afe_fault_params[AFE_FAULT_COUNT] = {
    [AFE_FAULT_CLIPPED_WHITE] = {"clipped-white", 3, "", 1, 100, AFE_ASSUMED,
                                 "the lamp brightens this many times"},
    [AFE_FAULT_BAD_FIRST_LINE] = {"bad-first-line", 0.6, "", 0, 10, AFE_ASSUMED,
                                  "the idle sensor gathers this share of white"},
    [AFE_FAULT_LAG] = {"lag", 0.3, "", 0, 0.9, AFE_ASSUMED,
                       "this share of the charge stays behind"},
    [AFE_FAULT_ODD_EVEN] = {"odd-even", 0.05, "", -1, 1, AFE_ASSUMED,
                            "odd pixels lie higher by this share of white"},
    [AFE_FAULT_CLIPPED_BLACK] = {"clipped-black", 0.15, "", 0, 1, AFE_ASSUMED,
                                 "the black level drifts down by this share of white"},
    [AFE_FAULT_PERIODIC_NOISE] = {"periodic-noise", 23.7, "", 2, 1e9, AFE_ASSUMED,
                                  "a supply's ripple, with this period in pixels"},
    [AFE_FAULT_MISSING_CODES] = {"missing-codes", 0.125, "", 0, 0.9, AFE_ASSUMED,
                                 "the ADC skips this share of its codes"},
    [AFE_FAULT_STUCK_BIT] = {"stuck-bit", 5, NULL, 0, 15, AFE_ASSUMED,
                             "this line of the data bus stays low"},
    [AFE_FAULT_NIBBLE_SLIP] = {"nibble-slip", .meaning = "the host's stream loses a nibble"},
    [AFE_FAULT_BYTE_SLIP] = {"byte-slip", .meaning = "the host's stream loses a byte"},
    [AFE_FAULT_BYTE_SWAP] = {"byte-swap", .meaning = "the host takes the low byte first"},
    [AFE_FAULT_LINE_LENGTH] = {"line-length", 1, NULL, -1000, 1000, AFE_ASSUMED,
                               "the host counts this many pixels too many"},
};

static bool has(const afe_faults *faults, afe_fault fault)
{
    return (faults->chosen >> fault & 1U) != 0;
}

bool afe_faults_add(afe_faults *faults, const char *text, afe_error *error)
{
    const char *amount = strchr(text, '=');
    afe_names names = {0};
    size_t index = 0;
    char name[64];

    for (size_t i = 0; i < AFE_FAULT_COUNT; i++)
        afe_names_add(&names, afe_fault_params[i].name);
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
    if (!afe_names_find(&names, "fault", name, &index, error))
        return false;

    const afe_param *fault = &afe_fault_params[index];
    faults->chosen |= 1U << index;
    faults->amounts[index] = fault->value;
    if (amount && fault->min == fault->max)
        return afe_fail(error, "%s takes no amount", fault->name);
    return !amount ||
           (afe_parse_quantity(amount + 1, "", &faults->amounts[index], error) &&
            (afe_param_accepts(fault, faults->amounts[index]) ||
             afe_fail(error, "%s takes a %snumber from %g to %g: %s", fault->name,
                      fault->unit ? "" : "whole ", fault->min, fault->max, fault->meaning)));
}

bool afe_faults_check(const afe_faults *faults, const afe_format *format, afe_error *error)
{
    const double line = faults->amounts[AFE_FAULT_STUCK_BIT];

    for (afe_fault fault = AFE_FAULT_NIBBLE_SLIP; fault <= AFE_FAULT_BYTE_SWAP; fault++) {
        const bool of_nibbles = fault == AFE_FAULT_NIBBLE_SLIP;
        if (has(faults, fault) && format->bits <= (of_nibbles ? 12 : 8))
            return afe_fail(error, "%s needs codes of %s, and these have %u bits",
                            afe_fault_params[fault].name, of_nibbles ? "four nibbles" : "two bytes",
                            format->bits);
    }
    return !has(faults, AFE_FAULT_STUCK_BIT) ||
           (line >= format->word_shift && line < format->word_shift + format->word_bits) ||
           afe_fail(error, "in this mode the codes are on data lines %u to %u", format->word_shift,
                    format->word_shift + format->word_bits - 1U);
}

void afe_faults_apply_to_sensor(const afe_faults *faults, afe_sensor *sensor)
{
    const double *amounts = faults->amounts;
    const float white_v = (float)sensor->model.params[AFE_SENSOR_WHITE];

    sensor->has_faults = (faults->chosen & SENSOR_FAULTS) != 0;
    sensor->faults = (afe_sensor_faults){
        .extra_light =
            has(faults, AFE_FAULT_CLIPPED_WHITE) ? (float)amounts[AFE_FAULT_CLIPPED_WHITE] - 1 : 0,
        .idle_charge_v = white_v * (float)amounts[AFE_FAULT_BAD_FIRST_LINE],
        .lag = (float)amounts[AFE_FAULT_LAG],
        .odd_shift_v = white_v * (float)amounts[AFE_FAULT_ODD_EVEN],
        .black_shift_v = -white_v * (float)amounts[AFE_FAULT_CLIPPED_BLACK],
        .ripple_v = has(faults, AFE_FAULT_PERIODIC_NOISE) ? white_v * RIPPLE_SHARE : 0,
        .ripple_period = amounts[AFE_FAULT_PERIODIC_NOISE]};
}

/* Models a first stage with too little gain: the codes just under each carry never occur. */
static void remove_codes(uint16_t *codes, size_t count, unsigned bits, double share)
{
    const unsigned residue_mask = (1U << (bits - FIRST_STAGE_BITS)) - 1;

    for (size_t i = 0; i < count; i++)
        codes[i] = (uint16_t)((codes[i] & ~residue_mask) |
                              (unsigned)((codes[i] & residue_mask) * (1 - share)));
}

/* One line of the bus carries a bit of each of a code's words. */
static void hold_line_low(uint16_t *codes, size_t count, const afe_format *format, unsigned line)
{
    unsigned mask = 0;

    for (unsigned word = 0; word < format->words_per_sample; word++)
        mask = mask << format->word_bits | 1U << (line - format->word_shift);
    mask >>= format->word_bits * format->words_per_sample - format->bits;
    for (size_t i = 0; i < count; i++)
        codes[i] &= (uint16_t)~mask;
}

/*
 * Shifts each code left by `bits`, and fills it from the code `next` places on; 0 rotates the code
 * itself. The host's stream has a 16-bit word for each code, high byte first.
 */
static void shift_stream(uint16_t *codes, size_t count, unsigned bits, size_t next)
{
    for (size_t i = 0; i < count; i++)
        codes[i] =
            (uint16_t)(codes[i] << bits | codes[i + next < count ? i + next : i] >> (16 - bits));
}

static void reverse(uint16_t *codes, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const uint16_t kept = codes[i];
        codes[i] = codes[count - 1 - i];
        codes[count - 1 - i] = kept;
    }
}

/*
 * Starts the line `skipped` codes late. A real host would fill the end from the next line. Here it
 * is filled from the start of the same line.
 */
static void rotate_left(uint16_t *codes, size_t count, size_t skipped)
{
    reverse(codes, skipped);
    reverse(codes + skipped, count - skipped);
    reverse(codes, count);
}

void afe_faults_apply_to_line(const afe_faults *faults, const afe_format *format, uint16_t *line,
                              const afe_sensor *sensor, size_t number)
{
    const double *amounts = faults->amounts;
    const size_t count = sensor->length * format->channel_count;
    const size_t per_pixel =
        sensor->kind->colour == AFE_STRIPE_PER_COLOUR ? 3 : format->channel_count;
    const size_t pixel_count = count / per_pixel;

    if (has(faults, AFE_FAULT_MISSING_CODES))
        remove_codes(line, count, format->bits, amounts[AFE_FAULT_MISSING_CODES]);
    if (has(faults, AFE_FAULT_STUCK_BIT))
        hold_line_low(line, count, format, (unsigned)amounts[AFE_FAULT_STUCK_BIT]);
    if (has(faults, AFE_FAULT_NIBBLE_SLIP))
        shift_stream(line, count, 4, 1);
    if (has(faults, AFE_FAULT_BYTE_SLIP))
        shift_stream(line, count, 8, 1);
    if (has(faults, AFE_FAULT_BYTE_SWAP))
        shift_stream(line, count, 8, 0);
    if (has(faults, AFE_FAULT_LINE_LENGTH)) {
        const double late =
            fmod(amounts[AFE_FAULT_LINE_LENGTH] * (double)number, (double)pixel_count);
        rotate_left(line, count,
                    (size_t)(late < 0 ? late + (double)pixel_count : late) * per_pixel);
    }
}
