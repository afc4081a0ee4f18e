/* Analog Devices AD9826, from datasheet rev. B. docs/chips/ad9826.md explains the choices. */
#include "model/adi/adi.h"

#define INTERVALS afe_adi_intervals

static const char *const pins[ADI_PIN_COUNT] = {
    "CDSCLK1", "CDSCLK2", "ADCCLK", "OEB", "SLOAD", "SCLK", "SDATA", "D0",
    "D1",      "D2",      "D3",     "D4",  "D5",    "D6",   "D7",
};

/*
 * The timing table's limits are "for 16-bit performance", so a faster clock is a warning. It
 * becomes an error beyond the highest conversion rates, fMAX.
 */
static const afe_timing_rule timing_rules[] = {
    {"fMAX", &INTERVALS.conversion_period_multiplexed, AFE_NS(33),
     AFE_SEVERITY_ERROR},                                                          /* 30 MSPS */
    {"fMAX", &INTERVALS.conversion_period_single, AFE_NS(55), AFE_SEVERITY_ERROR}, /* 18 MSPS */
    {"tPRA", &INTERVALS.pixel_period[2], AFE_NS(200), AFE_SEVERITY_WARNING},
    {"tPRA", &INTERVALS.pixel_period[1], AFE_NS(133), AFE_SEVERITY_WARNING}, /* also 15 MSPS */
    {"tPRB", &INTERVALS.pixel_period[0], AFE_NS(80), AFE_SEVERITY_WARNING},
    {"tADCLK", &INTERVALS.adcclk_width, AFE_NS(30), AFE_SEVERITY_WARNING},
    {"tC1", &INTERVALS.cdsclk1_width, AFE_NS(8), AFE_SEVERITY_ERROR},
    {"tC2", &INTERVALS.cdsclk2_width, AFE_NS(8), AFE_SEVERITY_ERROR},
    {"tC1C2", &INTERVALS.c1_to_c2, 0, AFE_SEVERITY_ERROR},
    {"tADC2", &INTERVALS.adc_to_c2, 0, AFE_SEVERITY_ERROR},
    {"tC2ADR", &INTERVALS.c2_to_adc_rise, AFE_NS(5), AFE_SEVERITY_ERROR},
    {"tC2ADF", &INTERVALS.c2_to_adc_fall, AFE_NS(30), AFE_SEVERITY_ERROR},
    /* At 30 MSPS a cycle is too short to meet 30 ns, so there this is only a warning. */
    {"tC2ADF", &INTERVALS.c2_to_adc_fall_when_fast, AFE_NS(30), AFE_SEVERITY_WARNING},
    {"tC2C1", &INTERVALS.c2_to_c1, AFE_NS(5), AFE_SEVERITY_ERROR},
    {"cdsclk1-phase", &INTERVALS.adc_to_c1, 0, AFE_SEVERITY_ERROR},
    {"quiet-sampling", &INTERVALS.adc_quiet, AFE_NS(10), AFE_SEVERITY_WARNING},
    {"fSCLK", &INTERVALS.sclk_period, AFE_NS(100), AFE_SEVERITY_ERROR},
    {"tLS", &INTERVALS.load_setup, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tLH", &INTERVALS.load_hold, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tDS", &INTERVALS.data_setup, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tDH", &INTERVALS.data_hold, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tRDV", &INTERVALS.read_valid, AFE_NS(10), AFE_SEVERITY_ERROR},
};

static const afe_param params[ADI_PARAM_COUNT] = {
    [ADI_AVDD] = {"avdd", 5, "V", 0, 7, AFE_FROM_DATASHEET, "analog supply"},
    [ADI_DRVDD] = {"drvdd", 5, "V", 0, 7, AFE_FROM_DATASHEET, "supply of the output drivers"},
    [ADI_EXTERNAL_VREF] = {"vref", 2, "V", 0.5, 4, AFE_ASSUMED, "external reference, CAPT - CAPB"},
    [ADI_COUPLING] = {"coupling", 100e-9, "F", 1e-12, 1e-3, AFE_FROM_DATASHEET, "input capacitor"},
    [ADI_CLAMP_RESISTANCE] = {"clamp_resistance", 5e3, "ohm", 1, 1e6, AFE_FROM_DATASHEET,
                              "in series with the clamp switch"},
    [ADI_COLD_START] = {"cold_start", 0, NULL, 0, 1, AFE_ASSUMED, "1: capacitors start empty"},
    [ADI_LATENCY] = {"latency", 3, NULL, 1, ADI_MAX_LATENCY, AFE_FROM_DATASHEET, "ADCCLK cycles"},
    [ADI_APERTURE_DELAY] = {"aperture_delay", 2e-9, "s", 0, 1e-6, AFE_FROM_DATASHEET, "tAD"},
    [ADI_OUTPUT_DELAY] = {"output_delay", 6e-9, "s", 1e-9, 1e-6, AFE_FROM_DATASHEET, "tOD"},
    [ADI_ENABLE_DELAY] = {"enable_delay", 10e-9, "s", 0, 1e-6, AFE_FROM_DATASHEET, "tDV and tHZ"},
    [ADI_GAIN_ERROR] = {"gain_error", 0.05, "", 0, 0.5, AFE_FROM_SIBLING,
                        "typical, taken as the most"},
    [ADI_OFFSET_ERROR] = {"offset_error", 0.15, "V", 0, 1, AFE_FROM_SIBLING, "at most"},
    [ADI_INL] = {"inl", 16, "LSB", 0, 1000, AFE_FROM_DATASHEET, "typical, taken as the most"},
    [ADI_DNL] = {"dnl", 0.5, "LSB", 0, 1, AFE_FROM_DATASHEET, "typical, taken as the most"},
    [ADI_NOISE_MIN_GAIN] = {"noise", 3, "LSB", 0, 1000, AFE_FROM_DATASHEET, "rms, lowest gain"},
    [ADI_NOISE_MAX_GAIN] = {"noise_top", 9, "LSB", 0, 1000, AFE_FROM_DATASHEET,
                            "rms, highest gain"},
    [ADI_CROSSTALK] = {"crosstalk", -70, "dB", -200, -10, AFE_FROM_DATASHEET, "at 15 MSPS"},
};

static const adi_variant variant = {
    .config_default = ADI_CONFIG_DEFAULT | ADI_CONFIG_RANGE_4V | ADI_CONFIG_INTERNAL_VREF,
    .config_zero_bits = ADI_CONFIG_WM | ADI_CONFIG_RANGE_3V,

    .range_bit = ADI_CONFIG_RANGE_4V,
    .range_v = {2, 4},
    .internal_reference_bit = ADI_CONFIG_INTERNAL_VREF,
    .digital_supply = "DRVDD",
    .gain_k = 5.0,
    .min_cds_pulse_ps = AFE_NS(8),
    .rated_pulse_ps = AFE_NS(30),
};

static const afe_frontend_class frontend = ADI_FRONTEND(&variant);

const afe_part afe_ad9826_part = {
    .name = "ad9826",
    .summary = "Analog Devices, 3 channels, CDS or SHA, 15 MSPS",
    .pins = pins,
    .pin_count = ADI_PIN_COUNT,
    .params = {params, ADI_PARAM_COUNT},
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = afe_ad9826_rule_pins,
    .state_size = sizeof(adi_chip),
    .frontend = &frontend,
    .power_on = afe_adi_power_on,
    .step = afe_adi_step,
};
