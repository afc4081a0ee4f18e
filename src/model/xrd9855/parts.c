/* Exar XRD9855, XRD9856, XRD98L55 and XRD98L56. docs/chips/xrd9855.md explains the choices. */
#include "model/xrd9855/xrd9855.h"

static const char *const pins[XRD9855_PIN_COUNT] = {
    "SHP",   "SHD",  "RSTCCD", "CLAMP", "EnableCal", "CLK_POL", "OE",  "STBY1", "STBY2",
    "RESET", "LOAD", "SCLK",   "SDI",   "VDD",       "DVDD",    "DB0", "DB1",   "DB2",
    "DB3",   "DB4",  "DB5",    "DB6",   "DB7",       "DB8",     "DB9", "OVER",  "UNDER"};

static const afe_interval shp_width = {.from = XRD9855_SHP_STARTS,
                                       .to = XRD9855_SHP_SAMPLES,
                                       .problem = "the SHP pulse is too short",
                                       .remedy = "Start SHP earlier."};
static const afe_interval shd_width = {.from = XRD9855_SHD_STARTS,
                                       .to = XRD9855_SHD_SAMPLES,
                                       .problem = "the SHD pulse is too short",
                                       .remedy = "Start SHD earlier."};
static const afe_interval pixel_period = {
    .from = XRD9855_SHD_SAMPLES,
    .to = XRD9855_SHD_SAMPLES,
    .problem = "the pixel period is too short",
    .remedy = "Keep to 18 MSPS on a 55 part, and 27 MSPS on a 56 part."};
static const afe_interval sclk_period = {.from = XRD9855_SHIFT,
                                         .to = XRD9855_SHIFT,
                                         .problem = "the SCLK period is too short",
                                         .remedy = "Run SCLK at 20 MHz or less."};
static const afe_interval data_setup = {.from = XRD9855_HOST_DATA,
                                        .to = XRD9855_SHIFT,
                                        .problem = "SDI changes too late before SCLK rises",
                                        .remedy = "Change SDI as SCLK falls (SPI mode 0)."};

#define RULES(pixel_ns)                                                                            \
    {                                                                                              \
        {"TPIX", &pixel_period, AFE_NS(pixel_ns), AFE_SEVERITY_ERROR},                             \
            {"TPW1", &shp_width, AFE_NS(10), AFE_SEVERITY_ERROR},                                  \
            {"TPW2", &shd_width, AFE_NS(10), AFE_SEVERITY_ERROR},                                  \
            {"TSC", &sclk_period, AFE_NS(50), AFE_SEVERITY_ERROR},                                 \
        {                                                                                          \
            "TSET", &data_setup, AFE_NS(10), AFE_SEVERITY_ERROR                                    \
        }                                                                                          \
    }

static const afe_timing_rule rules_18_msps[] = RULES(55);
static const afe_timing_rule rules_27_msps[] = RULES(37);

static const afe_rule_pins rule_pins[] = {
    {"TPIX TPW2", "SHD", .is_timed = true},
    {"TPW1", "SHP", .is_timed = true},
    {"TSC", "LOAD SCLK", .is_timed = true},
    {"TSET", "LOAD SCLK SDI", .is_timed = true},
    {.rules = "frame-length", "LOAD SCLK"},
    {.rules = "spi-mode sdata-undefined", "LOAD SCLK SDI"},
    {"shp-missing shd-missing", "SHP SHD", .coarsest_ps = AFE_NS(10)},
    {"rstccd-missing", "SHD RSTCCD", .coarsest_ps = AFE_NS(10)},
    {.rules = "rstccd-with-m2", "SHD RSTCCD"},
    {"rstccd-overlap", "SHD RSTCCD", .coarsest_ps = AFE_NS(1)},
    {"clamp-missing", "SHD CLAMP", .is_assumed = true},
    {"clamp-overlap enablecal-low", "CLAMP EnableCal", .goes_by_order = true},
    {"supply-order", "VDD DVDD", .goes_by_order = true},
    {.rules = "CDSVIN"},
    {0},
};

/* clang-format off */
#define PARAMS(vdd, step, black_delay, video_delay, output_delay, inl_source, noise, dnl) { \
    [XRD9855_VDD_V] = {"vdd", vdd, "V", 1, 7, AFE_FROM_DATASHEET, "analog supply"}, \
    [XRD9855_DVDD_V] = {"dvdd", 0, "V", 0, 7, AFE_FROM_DATASHEET, "output supply; 0 is VDD"}, \
    [XRD9855_VRT] = {"vrt", 0, "V", 0, 7, AFE_FROM_DATASHEET, "top reference; 0 is VDD / 1.3"}, \
    [XRD9855_VRB] = {"vrb", 0, "V", 0, 7, AFE_FROM_DATASHEET, "bottom reference; 0 is VDD / 10"}, \
    [XRD9855_CAL_STEP] = {"cal_step", step, "V", 0, 0.1, AFE_ASSUMED, \
                          "of the loop's DAC, at PGA2"}, \
    [XRD9855_CAL_STEPS] = {"cal_steps", 264, NULL, 2, 4096, AFE_ASSUMED, \
                           "from one end to the other"}, \
    [XRD9855_CLAMP_HOLD] = {"clamp_hold", 300000, NULL, 1, 1e9, AFE_ASSUMED, \
                        "pixels that one CLAMP pulse lasts for"}, \
    [XRD9855_BLACK_DELAY] = {"black_delay", black_delay, "s", 0, 1e-6, AFE_FROM_DATASHEET, "TBK"}, \
    [XRD9855_VIDEO_DELAY] = {"video_delay", video_delay, "s", 0, 1e-6, AFE_FROM_DATASHEET, "TVD"}, \
    [XRD9855_RESET_DELAY] = {"reset_delay", 3e-9, "s", 0, 1e-6, AFE_FROM_DATASHEET, "TRST"}, \
    [XRD9855_OUTPUT_DELAY] = {"output_delay", output_delay, "s", 1e-9, 1e-6, AFE_FROM_DATASHEET, \
                              "TDL"}, \
    [XRD9855_GAIN_MIN_DB] = {"gain_min", 6, "dB", 3, 12, AFE_FROM_DATASHEET, \
                             "the gain at code 0"}, \
    [XRD9855_GAIN_MAX_DB] = {"gain_max", 37.875, "dB", 30, 45, AFE_FROM_DATASHEET, \
                             "the gain at code 255"}, \
    [XRD9855_GAIN_ERROR] = {"gain_error", 0.05, "", 0, 0.5, AFE_FROM_DATASHEET, \
                            "typical, taken as the most"}, \
    [XRD9855_OFFSET_ERROR] = {"offset_error", 5e-3, "V", 0, 1, AFE_ASSUMED, \
                              "of the CDS, at most"}, \
    [XRD9855_ZERO_ERROR] = {"zero_error", 50e-3, "V", 0, 1, AFE_FROM_DATASHEET, \
                            "of the ADC, at most"}, \
    [XRD9855_INL] = {"inl", 2, "LSB", 0, 100, inl_source, "typical, taken as the most"}, \
    [XRD9855_DNL] = {"dnl", dnl, "LSB", 0, 1, AFE_FROM_DATASHEET, "typical, taken as the most"}, \
    [XRD9855_NOISE_MIN_GAIN] = {"noise", noise, "V", 0, 1, AFE_FROM_DATASHEET, \
                                "rms in, lowest gain"}, \
    [XRD9855_NOISE_MAX_GAIN] = {"noise_top", 0.2e-3, "V", 0, 1, AFE_FROM_DATASHEET, \
                            "rms in, highest gain"}}
/* clang-format on */

#define PARAMS_5V(dnl) PARAMS(5, 1.3e-3, 6e-9, 5e-9, 20e-9, AFE_FROM_SIBLING, 1.1e-3, dnl)
#define PARAMS_3V(dnl) PARAMS(3, 0.8e-3, 7e-9, 6e-9, 28e-9, AFE_FROM_DATASHEET, 0.7e-3, dnl)

static const afe_param xrd9855_params[XRD9855_PARAM_COUNT] = PARAMS_5V(0.75);
static const afe_param xrd9856_params[XRD9855_PARAM_COUNT] = PARAMS_5V(1);
static const afe_param xrd98l55_params[XRD9855_PARAM_COUNT] = PARAMS_3V(0.75);
static const afe_param xrd98l56_params[XRD9855_PARAM_COUNT] = PARAMS_3V(1);

static const xrd9855_variant at_5v = {.supply_v = {4.5, 5.5}, .min_vrt_v = 1.5, .min_vrb_v = 0.3};
static const xrd9855_variant at_3v = {.supply_v = {2.7, 3.6}, .min_vrt_v = 1.2, .min_vrb_v = 0.2};

/* AD1, AD0, then D7..D0. */
#define FRAME                                                                                      \
    {                                                                                              \
        .bits = XRD9855_FRAME_BITS, .address_shift = 8, .address_bits = 2                          \
    }

#define PART(chip, supply, rules, text)                                                            \
    {                                                                                              \
        .name = #chip, .summary = "Exar, CDS, black-level loop, " text, .pins = pins,              \
        .pin_count = XRD9855_PIN_COUNT, .params = {chip##_params, XRD9855_PARAM_COUNT},            \
        .timing_rules = (rules), .timing_rule_count = AFE_COUNT(rules), .rule_pins = rule_pins,    \
        .state_size = sizeof(xrd9855_chip), .power_on = afe_xrd9855_power_on,                      \
        .step = afe_xrd9855_step, .frontend = &(const afe_frontend_class)                          \
        {                                                                                          \
            .bits = XRD9855_BITS, .channel_count = 1, .register_count = 4, .register_bits = 8,     \
            .registers = afe_xrd9855_registers, .frame = FRAME, .variant = &(supply),              \
            .audit = afe_xrd9855_audit, .explain = afe_xrd9855_explain,                            \
            .channel = afe_xrd9855_channel, .signal_limits = afe_xrd9855_signal_limits,            \
            .store = afe_xrd9855_store, .apertures = afe_xrd9855_apertures, .delay_slot = 3,       \
            .convert_line = afe_xrd9855_convert_line                                               \
        }                                                                                          \
    }

const afe_part afe_xrd9855_part = PART(xrd9855, at_5v, rules_18_msps, "18 MSPS, 5 V");
const afe_part afe_xrd9856_part = PART(xrd9856, at_5v, rules_27_msps, "27 MSPS, 5 V");
const afe_part afe_xrd98l55_part = PART(xrd98l55, at_3v, rules_18_msps, "18 MSPS, 3 V");
const afe_part afe_xrd98l56_part = PART(xrd98l56, at_3v, rules_27_msps, "27 MSPS, 3 V");
