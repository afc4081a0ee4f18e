/*
 * Holtek HT82V24. What its datasheet leaves open comes from the AD9826 and the WM8199;
 * docs/chips/ht82v24.md lists each such point.
 */
#include "model/adi/adi.h"

#define INTERVALS afe_adi_intervals

static const char *const pins[ADI_PIN_COUNT] = {
    "CDSCLK1/VSMP", "CDSCLK2", "ADCCLK", "OE", "SLOAD", "SCLK", "SDATA", "D0",
    "D1",           "D2",      "D3",     "D4", "D5",    "D6",   "D7",
};

static const afe_timing_rule timing_rules[] = {
    {"tPRA", &INTERVALS.pixel_period[2], AFE_NS(200), AFE_SEVERITY_ERROR},
    {"tPRB", &INTERVALS.pixel_period[1], AFE_NS(133), AFE_SEVERITY_ERROR},
    {"tPRC", &INTERVALS.pixel_period[0], AFE_NS(66), AFE_SEVERITY_ERROR},
    {"tADCLK", &INTERVALS.adcclk_width, AFE_NS(33), AFE_SEVERITY_ERROR},
    {"tC1", &INTERVALS.cdsclk1_width, AFE_NS(15), AFE_SEVERITY_ERROR},
    {"tC2", &INTERVALS.cdsclk2_width, AFE_NS(15), AFE_SEVERITY_ERROR},
    {"tC1C2", &INTERVALS.c1_to_c2, 0, AFE_SEVERITY_ERROR},
    /*
     * The AD9826's rule of this name. Holtek's wording, ADCCLK rising to CDSCLK2 falling, would
     * forbid the order of edges that its own layout advice asks for, so it is not checked.
     */
    {"tADC2", &INTERVALS.adc_to_c2, 0, AFE_SEVERITY_WARNING},
    {"tC2ADR", &INTERVALS.c2_to_adc_rise, AFE_NS(5), AFE_SEVERITY_ERROR},
    {"tC2ADF", &INTERVALS.c2_to_adc_fall, AFE_NS(30), AFE_SEVERITY_ERROR},
    {"tC2C1", &INTERVALS.c2_to_c1, AFE_NS(30), AFE_SEVERITY_ERROR},
    {"cdsclk1-phase", &INTERVALS.adc_to_c1, 0, AFE_SEVERITY_WARNING},    /* the AD9826's rule */
    {"tVSMPSU", &INTERVALS.vsmp_setup, AFE_NS(5), AFE_SEVERITY_WARNING}, /* the WM8199's rules */
    {"tVSMPH", &INTERVALS.vsmp_hold, AFE_NS(3), AFE_SEVERITY_WARNING},
    {"fSCLK", &INTERVALS.sclk_period, AFE_NS(100), AFE_SEVERITY_ERROR},
    {"tLS", &INTERVALS.load_setup, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tLH", &INTERVALS.load_hold, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tDS", &INTERVALS.data_setup, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tDH", &INTERVALS.data_hold, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"tRDV", &INTERVALS.read_valid, AFE_NS(10), AFE_SEVERITY_ERROR},
};

static const afe_param params[ADI_PARAM_COUNT] = {
    [ADI_AVDD] = {"avdd", 5, "V", 0, 7, AFE_FROM_DATASHEET, "analog supply"},
    [ADI_DRVDD] = {"dvdd", 5, "V", 0, 7, AFE_FROM_DATASHEET, "digital supply"},
    [ADI_COUPLING] = {"coupling", 100e-9, "F", 1e-12, 1e-3, AFE_FROM_DATASHEET, "input capacitor"},
    [ADI_CLAMP_RESISTANCE] = {"clamp_resistance", 5e3, "ohm", 1, 1e6, AFE_FROM_SIBLING,
                              "in series with the clamp switch"},
    [ADI_COLD_START] = {"cold_start", 0, NULL, 0, 1, AFE_ASSUMED, "1: capacitors start empty"},
    [ADI_LATENCY] = {"latency", 3, NULL, 1, ADI_MAX_LATENCY, AFE_FROM_SIBLING,
                     "conversions; 5 more in WM mode"},
    [ADI_APERTURE_DELAY] = {"aperture_delay", 5e-9, "s", 0, 1e-6, AFE_FROM_DATASHEET, "tAD"},
    [ADI_OUTPUT_DELAY] = {"output_delay", 12e-9, "s", 1e-9, 1e-6, AFE_FROM_DATASHEET, "tOD"},
    [ADI_ENABLE_DELAY] = {"enable_delay", 10e-9, "s", 0, 1e-6, AFE_FROM_SIBLING, "OE to the bus"},
    [ADI_GAIN_ERROR] = {"gain_error", 0.05, "", 0, 0.5, AFE_FROM_DATASHEET,
                        "typical, taken as the most"},
    [ADI_OFFSET_ERROR] = {"offset_error", 0.15, "V", 0, 1, AFE_FROM_DATASHEET, "at most"},
    [ADI_INL] = {"inl", 32, "LSB", 0, 1000, AFE_FROM_DATASHEET, "typical, taken as the most"},
    [ADI_DNL] = {"dnl", 1, "LSB", 0, 1, AFE_FROM_DATASHEET, "at most"},
    [ADI_NOISE_MIN_GAIN] = {"noise", 3, "LSB", 0, 1000, AFE_FROM_SIBLING, "rms, lowest gain"},
    [ADI_NOISE_MAX_GAIN] = {"noise_top", 9, "LSB", 0, 1000, AFE_FROM_SIBLING, "rms, highest gain"},
    [ADI_CROSSTALK] = {"crosstalk", -70, "dB", -200, -10, AFE_FROM_SIBLING, "at 15 MSPS"},
};

static const adi_variant variant = {
    .config_default = ADI_CONFIG_DEFAULT,
    .wm_bit = ADI_CONFIG_WM,
    .range_bit = ADI_CONFIG_RANGE_3V,
    .range_v = {2, 3},
    .digital_supply = "DVDD",
    .gain_k = 4.85,
    .min_cds_pulse_ps = AFE_NS(15),
};

static const afe_frontend_class frontend = ADI_FRONTEND(&variant);

const afe_part afe_ht82v24_part = {
    .name = "ht82v24",
    .summary = "Holtek, 3 channels, CDS or SHA, 15 MSPS",
    .pins = pins,
    .pin_count = ADI_PIN_COUNT,
    .params = {params, ADI_PARAM_COUNT},
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = afe_ht82v24_rule_pins,
    .state_size = sizeof(adi_chip),
    .frontend = &frontend,
    .power_on = afe_adi_power_on,
    .step = afe_adi_step,
};
