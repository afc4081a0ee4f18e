/* Exar XRD9824 (rev. 2.00) and XRD98L23. docs/chips/xrd9824.md explains the choices. */
#include "model/xrd9824/xrd9824.h"

static const char *const pins[XRD9824_PIN_COUNT] = {"ADCCLK",   "CLAMP",     "SYNCH", "DB0",
                                                    "DB1",      "DB2",       "DB3",   "DB4",
                                                    "DB5/SCLK", "DB6/SDATA", "DB7/LD"};

static const afe_interval clock_low = {.from = AFE_FALL(XRD9824_ADCCLK),
                                       .to = AFE_RISE(XRD9824_ADCCLK),
                                       .problem = "ADCCLK is low too briefly",
                                       .remedy = "Slow ADCCLK."};
static const afe_interval clock_high = {
    .from = AFE_RISE(XRD9824_ADCCLK),
    .to = AFE_FALL(XRD9824_ADCCLK),
    .problem = "ADCCLK is high too briefly",
    .remedy = "Slow ADCCLK, or keep it high for longer than it is low."};
static const afe_interval clock_period = {.from = AFE_FALL(XRD9824_ADCCLK),
                                          .to = AFE_FALL(XRD9824_ADCCLK),
                                          .problem = "the ADCCLK period is too short",
                                          .remedy = "Lower the ADCCLK frequency."};
static const afe_interval synch_width = {.from = AFE_RISE(XRD9824_SYNCH),
                                         .to = AFE_FALL(XRD9824_SYNCH),
                                         .problem = "the SYNCH pulse is too short",
                                         .remedy = "Hold SYNCH high for longer."};
const afe_interval afe_xrd9824_clock_to_synch = {
    .problem = "SYNCH rises before ADCCLK does",
    .remedy = "Start a line by raising SYNCH while ADCCLK is high."};
static const afe_interval clamp_width = {.from = AFE_RISE(XRD9824_CLAMP),
                                         .to = AFE_FALL(XRD9824_CLAMP),
                                         .problem = "the CLAMP pulse is too short",
                                         .remedy = "Hold CLAMP high for longer."};
static const afe_interval synch_setup = {
    .from = XRD9824_LINE_START,
    .to = AFE_FALL(XRD9824_ADCCLK),
    .modes = XRD9824_THREE_SLOTS,
    .problem = "ADCCLK falls too soon after SYNCH, with three colours",
    .remedy = "End SYNCH earlier, or the colours may slip."};
static const afe_interval synch_setup_dual = {
    .from = XRD9824_LINE_START,
    .to = AFE_FALL(XRD9824_ADCCLK),
    .modes = XRD9824_TWO_SLOTS,
    .problem = "ADCCLK falls too soon after SYNCH, with two channels",
    .remedy = "End SYNCH earlier, or the channels may swap."};
static const afe_interval sclk_width = {.from = XRD9824_FRAME_EDGE,
                                        .to = XRD9824_FRAME_EDGE,
                                        .problem = "an SCLK pulse is too short",
                                        .remedy = "Slow SCLK."};
static const afe_interval load_setup = {.from = XRD9824_FRAME_START,
                                        .to = XRD9824_FRAME_CLOCK,
                                        .problem = "SCLK rises too soon after LD falls",
                                        .remedy = "Wait longer before the first clock of a frame."};
static const afe_interval data_setup = {.from = XRD9824_HOST_DATA,
                                        .to = XRD9824_BIT_SAMPLED,
                                        .problem = "SDATA changes too late before SCLK rises",
                                        .remedy = "Change SDATA as SCLK falls (SPI mode 0)."};
static const afe_interval load_hold = {.from = XRD9824_FRAME_CLOCK,
                                       .to = XRD9824_FRAME_END,
                                       .problem = "LD rises too soon after SCLK rises",
                                       .remedy = "Wait longer after the last clock of a frame."};

/* The hold time tdh is 0, so it needs no row: data that changes too early breaks tds. */
#define COMMON_RULES                                                                               \
    {"tsypw", &synch_width, AFE_NS(30), AFE_SEVERITY_ERROR},                                       \
        {"trars", &afe_xrd9824_clock_to_synch, 0, AFE_SEVERITY_ERROR},                             \
        {"tclpw", &clamp_width, AFE_NS(30), AFE_SEVERITY_ERROR},                                   \
        {"tsclkw", &sclk_width, AFE_NS(40), AFE_SEVERITY_ERROR},                                   \
        {"tdz", &load_setup, AFE_NS(20), AFE_SEVERITY_ERROR},                                      \
        {"tds", &data_setup, AFE_NS(20), AFE_SEVERITY_ERROR},                                      \
    {                                                                                              \
        "tdl", &load_hold, AFE_NS(50), AFE_SEVERITY_ERROR                                          \
    }

static const afe_timing_rule xrd9824_rules[] = {
    {"tcklw", &clock_low, AFE_NS(50), AFE_SEVERITY_ERROR},
    {"tckhw", &clock_high, AFE_NS(70), AFE_SEVERITY_ERROR},
    {"tckpd", &clock_period, AFE_NS(120), AFE_SEVERITY_ERROR},
    {"tasa", &synch_setup, AFE_NS(15), AFE_SEVERITY_ERROR},
    COMMON_RULES,
};

/* The XRD98L23's datasheet gives only typical ADCCLK pulse widths, so they are not checked. */
static const afe_timing_rule xrd98l23_rules[] = {
    {"tckpd", &clock_period, AFE_NS(100), AFE_SEVERITY_ERROR},
    {"tsa", &synch_setup, AFE_NS(20), AFE_SEVERITY_ERROR},
    {"tsa2", &synch_setup_dual, AFE_NS(20), AFE_SEVERITY_ERROR},
    COMMON_RULES,
};

static const afe_rule_pins rule_pins[] = {
    {"tcklw tckhw tckpd", "ADCCLK", .is_timed = true},
    {"tasa tsa tsa2 trars", "ADCCLK SYNCH", .is_timed = true},
    {"tsypw", "SYNCH", .is_timed = true},
    {"tclpw", "CLAMP", .is_timed = true},
    {"tsclkw tdz tdl", "SYNCH SCLK LD", .is_timed = true},
    {"tds", "SYNCH SCLK SDATA LD", .is_timed = true},
    {.rules = "frame-length", "SYNCH SCLK LD"},
    {"frame-cut", "SYNCH SCLK LD", .goes_by_order = true},
    {.rules = "spi-mode sdata-undefined", "SYNCH SCLK SDATA LD"},
    {.rules = "VIN VDCEXT bus-contention"},
    {0},
};

/* clang-format off */
#define PARAMS(avdd, vrt, internal_vrt, resistance, aperture_source, output_delay, offset_error, \
               inl) \
    [XRD9824_AVDD] = {"avdd", avdd, "V", 1, 7, AFE_FROM_DATASHEET, "analog supply"}, \
    [XRD9824_DVDD] = {"dvdd", 0, "V", 0, 7, AFE_FROM_DATASHEET, "digital supply; 0 is AVDD"}, \
    [XRD9824_EXTERNAL_VRT] = {"vrt", vrt, "V", 0, 7, AFE_ASSUMED, "on VREF+, if external"}, \
    [XRD9824_INTERNAL_VRT] = {"vrt_internal", 0, "V", 0, 7, AFE_FROM_DATASHEET, internal_vrt}, \
    [XRD9824_COUPLING] = {"coupling", 100e-12, "F", 1e-12, 1e-3, AFE_FROM_DATASHEET, \
                          "input capacitor"}, \
    [XRD9824_CLAMP_RESISTANCE] = {"clamp_resistance", resistance, "ohm", 1, 1e6, \
                                  AFE_FROM_DATASHEET, "RINT; add the source's"}, \
    [XRD9824_LEAKAGE] = {"leakage", 0, "A", 0, 1e-6, AFE_ASSUMED, "of an input; 100 nA at most"}, \
    [XRD9824_COLD_START] = {"cold_start", 0, NULL, 0, 1, AFE_ASSUMED, \
                            "1: capacitors start empty"}, \
    [XRD9824_PIXEL_LATENCY] = {"pixel_latency", 6, NULL, 1, XRD9824_MAX_PIXEL_LATENCY, \
                               AFE_ASSUMED, \
                               "configurations 01 and 10, in pixels of all colours"}, \
    [XRD9824_APERTURE_DELAY] = {"aperture_delay", 10e-9, "s", 0, 1e-6, aperture_source, "tap"}, \
    [XRD9824_OUTPUT_DELAY] = {"output_delay", output_delay, "s", 1e-9, 1e-6, AFE_FROM_DATASHEET, \
                              "tdv"}, \
    [XRD9824_GAIN_ERROR] = {"gain_error", 0.05, "", 0, 0.5, AFE_FROM_DATASHEET, "at most"}, \
    [XRD9824_OFFSET_ERROR] = {"offset_error", offset_error, "V", 0, 1, AFE_FROM_DATASHEET, \
                              "at most"}, \
    [XRD9824_OFFSET_MIN] = {"offset_min", 0, "V", -1, 0, AFE_FROM_DATASHEET, \
                            "the offset at code 0; 0 draws it by seed"}, \
    [XRD9824_OFFSET_MAX] = {"offset_max", 0, "V", 0, 1, AFE_FROM_DATASHEET, \
                            "the offset at code 255; 0 draws it by seed"}, \
    [XRD9824_GAIN_MIN] = {"gain_min", 1, "", 0.5, 2, AFE_FROM_DATASHEET, "the gain at code 0"}, \
    [XRD9824_GAIN_MAX] = {"gain_max", 10, "", 5, 20, AFE_FROM_DATASHEET, "the gain at code 63"}, \
    [XRD9824_INL] = {"inl", inl, "LSB", 0, 1000, AFE_FROM_DATASHEET, \
                     "typical, taken as the most"}, \
    [XRD9824_DNL] = {"dnl", 0.5, "LSB", 0, 1, AFE_FROM_DATASHEET, "typical, taken as the most"}, \
    [XRD9824_NOISE_MIN_GAIN] = {"noise", 1.5e-3, "V", 0, 1, AFE_FROM_DATASHEET, \
                                "rms in, lowest gain"}, \
    [XRD9824_NOISE_MAX_GAIN] = {"noise_top", 0.5e-3, "V", 0, 1, AFE_FROM_DATASHEET, \
                            "rms in, highest gain"}, \
    [XRD9824_CROSSTALK] = {"crosstalk", -60, "dB", -200, -10, AFE_FROM_DATASHEET, "between inputs"}
/* clang-format on */

static const afe_param xrd9824_params[XRD9824_PARAM_COUNT] = {
    PARAMS(5, 3.5, "VRT; 0 is AVDD / 1.3", 100, AFE_FROM_DATASHEET, 40e-9, 0.1, 6)};

static const afe_param xrd98l23_params[XRD9824_PARAM_COUNT] = {
    PARAMS(3.3, 2.4, "VRT; 0 draws it by seed", 180, AFE_FROM_SIBLING, 30e-9, 0.06, 1),
    [XRD9824_DUAL_CHANNEL] = {"dual_channel", 0, NULL, 0, 1, AFE_ASSUMED,
                              "1: configuration 01 takes RED and GRN"},
};

static const xrd9824_variant xrd9824 = {.offset_ends = {{{-0.25, -0.2, -0.15}, {0.5, 0.6, 0.7}},
                                                        {{-0.45, -0.4, -0.35}, {0.35, 0.4, 0.45}}},
                                        .max_supply_v = 5.5,
                                        .supply_gap_v = {3.6, 4.4},
                                        .min_range_v = 0.3};
static const xrd9824_variant xrd98l23 = {.offset_ends = {{{-0.18, -0.12, -0.08}, {0.2, 0.36, 0.4}},
                                                         {{-0.35, -0.24, -0.1}, {0.1, 0.24, 0.35}}},
                                         .vrt_share = {2.1 / 3.3, 2.6 / 3.3},
                                         .max_supply_v = 3.6,
                                         .min_range_v = 0.18,
                                         .needs_bus_control = true};

/* S2..S0, then D7..D0. */
#define FRAME                                                                                      \
    {                                                                                              \
        .bits = XRD9824_FRAME_BITS, .address_shift = 8, .address_bits = 3,                         \
        .takes_first_bits = true                                                                   \
    }

#define PART(chip, code_bits, text)                                                                \
    {                                                                                              \
        .name = #chip, .summary = (text), .pins = pins, .pin_count = XRD9824_PIN_COUNT,            \
        .params = {chip##_params, XRD9824_PARAM_COUNT}, .timing_rules = chip##_rules,              \
        .timing_rule_count = AFE_COUNT(chip##_rules), .state_size = sizeof(xrd9824_chip),          \
        .rule_pins = rule_pins, .power_on = afe_xrd9824_power_on, .step = afe_xrd9824_step,        \
        .frontend = &(const afe_frontend_class)                                                    \
        {                                                                                          \
            .bits = (code_bits), .channel_count = 3, .register_count = 8, .register_bits = 8,      \
            .registers = afe_xrd9824_registers, .frame = FRAME, .variant = &(chip),                \
            .audit = afe_xrd9824_audit, .explain = afe_xrd9824_explain,                            \
            .channel = afe_xrd9824_channel, .signal_limits = afe_xrd9824_signal_limits,            \
            .store = afe_xrd9824_store, .apertures = afe_xrd9824_apertures,                        \
            .convert_line = afe_xrd9824_convert_line                                               \
        }                                                                                          \
    }

const afe_part afe_xrd9824_part = PART(xrd9824, 14, "Exar, 3 inputs, CIS or CCD, 8.3 MSPS");
const afe_part afe_xrd98l23_part = PART(xrd98l23, 8, "Exar, 3 inputs, CIS or CCD, 10 MSPS, 3.3 V");
