/* For checking captures: the pins that each rule needs, and words that are legal but suspect. */
#include "model/adi/adi.h"

/* Offset words from here up are -64 to -1 in nine bits of two's complement. */
#define OFFSET_TWOS_COMPLEMENT_MIN 0x1C0U
#define AD9826_CONFIG_BITS (ADI_CONFIG_RANGE_4V | ADI_CONFIG_INTERNAL_VREF)

// clang-format off
#define SHARED_RULE_PINS \
    {"fMAX tADCLK", "ADCCLK", .is_timed = true}, \
    {"tPRA tPRB tPRC tC2", "CDSCLK2", .is_timed = true}, \
    {"tC1", "CDSCLK1", .is_timed = true}, \
    {"tC1C2 tC2C1", "CDSCLK1 CDSCLK2", .is_timed = true}, \
    {"tADC2 tC2ADR tC2ADF quiet-sampling", "CDSCLK2 ADCCLK", .is_timed = true}, \
    {"cdsclk1-phase", "CDSCLK1 ADCCLK", .is_timed = true}, \
    {"fSCLK tLS tLH", "SLOAD SCLK", .is_timed = true}, \
    {"tDS tDH tRDV", "SLOAD SCLK SDATA", .is_timed = true}, \
    {.rules = "frame-length", "SLOAD SCLK"}, \
    {.rules = "spi-mode read-back sdata-undefined", "SLOAD SCLK SDATA"}, \
    {.rules = "cdsclk1-in-sha", "CDSCLK1"}, \
    {"cdsclk1-missing", "CDSCLK1 CDSCLK2", .coarsest_ps = AFE_NS(8)}, \
    {.rules = "Vi clamp sdata-contention"}
// clang-format on

const afe_rule_pins afe_ad9826_rule_pins[] = {
    SHARED_RULE_PINS,
    {.rules = "clocks-per-pixel", "CDSCLK2 ADCCLK"},
    {0},
};

const afe_rule_pins afe_ht82v24_rule_pins[] = {
    SHARED_RULE_PINS,
    {.rules = "clocks-per-pixel", "ADCCLK"}, /* with CDSCLK2 or VSMP, by the mode */
    {"tVSMPSU tVSMPH", "VSMP ADCCLK", .is_timed = true},
    {.rules = "vsmp-missing", "VSMP ADCCLK"},
    {0},
};

static const afe_rule twos_complement = {
    "twos-complement", AFE_SEVERITY_WARNING, NULL,
    "an offset near -300 mV looks like a small negative number in two's complement",
    "The register is sign and magnitude: -10 steps is 0x10A, and not 0x1F6."};
static const afe_rule other_chip = {
    "ad9826-word", AFE_SEVERITY_WARNING, NULL,
    "the configuration has the AD9826's range and reference bits, which this chip ignores",
    "Clear D7 and D6. Here the range is D1: 2 V, or 3 V when set."};

void afe_adi_suspect(afe_model *model, unsigned address, int64_t written_ps)
{
    const adi_chip *chip = (const adi_chip *)model;
    const unsigned word = chip->base.registers[address];

    if (address >= ADI_RED_OFFSET && word >= OFFSET_TWOS_COMPLEMENT_MIN)
        afe_flag(&model->findings, &twos_complement, written_ps);
    if (address == ADI_CONFIG && chip->variant->wm_bit && !chip->mode.wm.on &&
        (word & AD9826_CONFIG_BITS))
        afe_flag(&model->findings, &other_chip, written_ps);
}
