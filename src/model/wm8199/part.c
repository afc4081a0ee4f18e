/* The WM8199's pins, timing tables and parameters. */
#include "model/wm8199/wm8199.h"

static const char *const pins[WM8199_PIN_COUNT] = {
    "MCLK", "VSMP", "RLC/ACYC", "OEB", "SEN", "SCK", "SDI",     "OP0",
    "OP1",  "OP2",  "OP3",      "OP4", "OP5", "OP6", "OP7/SDO",
};

#define MCLK_RISES AFE_RISE(WM8199_MCLK)
#define MCLK_FALLS AFE_FALL(WM8199_MCLK)
#define SCK_RISES AFE_RISE(WM8199_SCK)
#define SCK_FALLS AFE_FALL(WM8199_SCK)
#define SEN_RISES AFE_RISE(WM8199_SEN)
#define SEN_FALLS AFE_FALL(WM8199_SEN)

#define AT_LEAST(symbol, limit_ps, ...)                                                            \
    {                                                                                              \
        symbol, &(const afe_interval){__VA_ARGS__}, limit_ps, AFE_SEVERITY_ERROR                   \
    }

/* Figures 3, 6 and 7. */
static const afe_timing_rule timing_rules[] = {
    AT_LEAST("tPER", 25000, MCLK_RISES, MCLK_RISES, .problem = "the MCLK period is too short",
             .remedy = "Run MCLK at 40 MHz or less."),
    AT_LEAST("tMCLKH", 11300, MCLK_RISES, MCLK_FALLS, .problem = "MCLK is high too briefly",
             .remedy = "Slow MCLK, or even out its duty cycle."),
    AT_LEAST("tMCLKL", 11300, MCLK_FALLS, MCLK_RISES, .problem = "MCLK is low too briefly",
             .remedy = "Slow MCLK, or even out its duty cycle."),
    AT_LEAST("tVSMPSU", 5000, WM8199_VSMP_MOVES, MCLK_RISES,
             .problem = "VSMP changes too late before MCLK rises",
             .remedy = "Change VSMP as MCLK falls."),
    AT_LEAST("tVSMPH", 3000, MCLK_RISES, WM8199_VSMP_MOVES,
             .problem = "VSMP changes too soon after MCLK rises",
             .remedy = "Change VSMP as MCLK falls."),
    AT_LEAST("tACYCSU", 5000, WM8199_ACYC_MOVES, MCLK_RISES,
             .problem = "ACYC changes too late before MCLK rises",
             .remedy = "Change ACYC as MCLK falls."),
    AT_LEAST("tACYCH", 3000, MCLK_RISES, WM8199_ACYC_MOVES,
             .problem = "ACYC changes too soon after MCLK rises",
             .remedy = "Change ACYC as MCLK falls."),

    AT_LEAST("tSPER", 41600, SCK_RISES, SCK_RISES, .problem = "the SCK period is too short",
             .remedy = "Run SCK at 24 MHz or less."),
    AT_LEAST("tSCKH", 18800, SCK_RISES, SCK_FALLS, .problem = "SCK is high too briefly",
             .remedy = "Slow SCK, or even out its duty cycle."),
    AT_LEAST("tSCKL", 18800, SCK_FALLS, SCK_RISES, .problem = "SCK is low too briefly",
             .remedy = "Slow SCK, or even out its duty cycle."),
    AT_LEAST("tSSU", 6000, WM8199_SDI_MOVES, WM8199_BIT_TAKEN,
             .problem = "SDI changes too late before SCK rises",
             .remedy = "Change SDI as SCK falls (SPI mode 0)."),
    AT_LEAST("tSH", 6000, WM8199_BIT_TAKEN, WM8199_SDI_MOVES,
             .problem = "SDI changes too soon after SCK rises",
             .remedy = "Change SDI as SCK falls (SPI mode 0)."),
    AT_LEAST("tSCE", 12000, SCK_RISES, SEN_RISES, .problem = "SEN rises too soon after SCK rises",
             .remedy = "Wait longer after the last clock of a frame."),
    AT_LEAST("tSEC", 12000, SEN_FALLS, SCK_RISES, .announced_by = SEN_RISES,
             .problem = "SCK rises too soon after SEN falls",
             .remedy = "End the pulse of SEN before the next clock."),
    AT_LEAST("tSEW", 25000, SEN_RISES, SEN_FALLS, .problem = "the SEN pulse is too short",
             .remedy = "Hold SEN high for longer."),
};

static const afe_rule_pins rule_pins[] = {
    {"tPER tMCLKH tMCLKL", "MCLK", .is_timed = true},
    {"tVSMPSU tVSMPH", "MCLK VSMP", .is_timed = true},
    {"tACYCSU tACYCH", "MCLK ACYC", .is_timed = true},
    {"tSPER tSCKH tSCKL", "SCK", .is_timed = true},
    {"tSSU tSH", "SCK SDI", .is_timed = true},
    {"tSCE tSEC", "SCK SEN", .is_timed = true},
    {"tSEW", "SEN", .is_timed = true},
    {.rules = "clocks-per-pixel cdsref vsmp-width no-conversions", "MCLK VSMP"},
    {.rules = "frame-length", "SEN SCK"},
    {.rules = "sdi-undefined address", "SEN SCK SDI"},
    /* Figure 7 itself changes SDI while SCK is high, so only tSH can make that an error. */
    {"spi-mode", "SEN SCK SDI", .is_assumed = true},
    {.rules = "read-back", "SEN SCK SDI SDO"},
    {.rules = "oeb-in-read", "SEN SCK SDI OEB"},
    {.rules = "VIN"},
    {0},
};

#define TYPICAL "typical, taken as the most"

static const afe_param params[WM8199_PARAM_COUNT] = {
    [WM8199_AVDD] = {"avdd", 5, "V", 0, 7, AFE_FROM_DATASHEET, "AVDD and DVDD1"},
    [WM8199_DVDD2] = {"dvdd2", 3.3, "V", 0, 7, AFE_FROM_DATASHEET, "supply of the digital pins"},
    [WM8199_VRTB] = {"vrtb", 1.5, "V", 1, 2, AFE_FROM_DATASHEET, "VRT - VRB; 1.4 to 1.6 V"},
    [WM8199_COUPLING] = {"coupling", 1e-9, "F", 1e-12, 1e-3, AFE_ASSUMED, "input capacitor"},
    [WM8199_COLD_START] = {"cold_start", 0, NULL, 0, 1, AFE_ASSUMED, "1: capacitors start empty"},
    [WM8199_OUTPUT_DELAY] = {"output_delay", 18e-9, "s", 1e-9, 1e-6, AFE_FROM_DATASHEET,
                             "tPD, typical; 30 ns at most"},
    [WM8199_GAIN_ERROR] = {"gain_error", 0.01, "", 0, 0.5, AFE_FROM_DATASHEET, TYPICAL},
    [WM8199_OFFSET_ERROR] = {"offset_error", 0.02, "V", 0, 1, AFE_FROM_DATASHEET, TYPICAL},
    [WM8199_INL] = {"inl", 36, "LSB", 0, 1000, AFE_FROM_DATASHEET, TYPICAL},
    [WM8199_DNL] = {"dnl", 1, "LSB", 0, 1, AFE_ASSUMED, "the model's most; 1.25 is typical"},
    [WM8199_NOISE_MIN_GAIN] = {"noise", 5, "LSB", 0, 1000, AFE_FROM_DATASHEET, "rms, lowest gain"},
    [WM8199_NOISE_MAX_GAIN] = {"noise_top", 25, "LSB", 0, 1000, AFE_FROM_DATASHEET,
                               "rms, highest gain"},
};

/* The datasheet gives no aperture delay: the samples are taken at the edge of MCLK. */
static afe_apertures apertures(const afe_model *model)
{
    (void)model;
    return (afe_apertures){0, 0};
}

#define SLOTS(first, count) ((((afe_slot_set)1 << (count)) - 1) << (first))

static const afe_slot_set also_written[WM8199_SLOT_COUNT] = {
    [WM8199_RESET] = SLOTS(0, WM8199_REGISTER_COUNT),
    [WM8199_ALL_OFFSETS] = SLOTS(WM8199_OFFSETS, 3),
    [WM8199_ALL_GAINS] = SLOTS(WM8199_GAINS, 3),
};

static const afe_frontend_class frontend = {
    .bits = 16,
    .channel_count = 3,
    .registers = afe_wm8199_registers,
    .register_count = WM8199_REGISTER_COUNT,
    .command_count = WM8199_SLOT_COUNT - WM8199_REGISTER_COUNT,
    .also_written = also_written,
    .register_bits = WM8199_WORD_BITS,
    .frame = {.bits = WM8199_FRAME_BITS,
              .address_shift = WM8199_WORD_BITS,
              .read_flag = WM8199_READ_ADDRESS << WM8199_WORD_BITS,
              .address_bits = WM8199_FRAME_BITS - WM8199_WORD_BITS},
    .store = afe_wm8199_store,
    .apertures = apertures,
    .audit = afe_wm8199_audit,
    .explain = afe_wm8199_explain,
    .signal_limits = afe_wm8199_signal_limits,
    .channel = afe_wm8199_channel,
    .convert_line = afe_wm8199_convert_line,
};

const afe_part afe_wm8199_part = {
    .name = "wm8199",
    .summary = "Wolfson, 3 channels, CDS or single-ended, 20 MSPS",
    .pins = pins,
    .pin_count = WM8199_PIN_COUNT,
    .params = {params, WM8199_PARAM_COUNT},
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .state_size = sizeof(wm8199_chip),
    .frontend = &frontend,
    .power_on = afe_wm8199_power_on,
    .step = afe_wm8199_step,
};
