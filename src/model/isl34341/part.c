/* Intersil ISL34341, from datasheet FN6827.1. */
#include "model/isl34341/isl34341.h"

#define EIGHT(name) name "0", name "1", name "2", name "3", name "4", name "5", name "6", name "7"

static const char *const pins[ISL_PIN_COUNT] = {
    "SCL",         "SDA",         "PCLK_IN/REF_CLK", "RSTB/PDB", "VDD_IO",   "VDD_CR",
    "STATUS",      "PCLK_OUT",    "VIDEO_TX",        "MASTER",   "HSYNCPOL", "VSYNCPOL",
    "TEST_EN",     "I2CA0",       "I2CA1",           "I2CA2",    "I2CA3",    EIGHT("RGBA"),
    EIGHT("RGBB"), EIGHT("RGBC"), "HSYNC",           "VSYNC",    "DATAEN"};

const afe_interval afe_isl_clock_too_fast = {.problem = "the period of PCLK_IN is too short",
                                             .remedy = "Keep it at 6 to 40 MHz."};
const afe_interval afe_isl_clock_too_slow = {
    .is_maximum = true,
    .problem = "the period of PCLK_IN is too long",
    .remedy = "Keep it running at 6 to 40 MHz; a deserializer then needs a reset."};
static const afe_interval video_setup = {
    .from = ISL_VIDEO_CHANGES,
    .to = ISL_LATCH,
    .problem = "a video input changes too late before PCLK_IN",
    .remedy = "Change the video on the other edge, or turn PCLKPOL."};
static const afe_interval video_hold = {.from = ISL_LATCH,
                                        .to = ISL_VIDEO_CHANGES,
                                        .problem = "a video input changes too soon after PCLK_IN",
                                        .remedy =
                                            "Change the video on the other edge, or turn PCLKPOL."};
static const afe_interval scl_period = {.from = AFE_RISE(AFE_SCL),
                                        .to = AFE_RISE(AFE_SCL),
                                        .problem = "the SCL period is too short",
                                        .remedy = "Run SCL at 400 kHz or less."};
static const afe_interval scl_low = {.from = AFE_FALL(AFE_SCL),
                                     .to = AFE_RISE(AFE_SCL),
                                     .problem = "SCL is low too briefly",
                                     .remedy =
                                         "Slow SCL, or keep it low for longer than it is high."};
static const afe_interval scl_high = {.from = AFE_RISE(AFE_SCL),
                                      .to = AFE_FALL(AFE_SCL),
                                      .problem = "SCL is high too briefly for I2C",
                                      .remedy = "Slow SCL."};
static const afe_interval scl_high_datasheet = {
    .from = AFE_RISE(AFE_SCL),
    .to = AFE_FALL(AFE_SCL),
    .problem = "SCL is high more briefly than the datasheet asks",
    .remedy = "Run SCL at 385 kHz or less, with an even duty cycle."};
static const afe_interval condition_setup = {.from = AFE_RISE(AFE_SCL),
                                             .to = AFE_I2C_START | AFE_I2C_STOP,
                                             .problem =
                                                 "a start or a stop comes too soon after SCL rises",
                                             .remedy = "Wait longer before moving SDA."};
static const afe_interval condition_hold = {.from = AFE_I2C_START | AFE_I2C_STOP,
                                            .to = AFE_FALL(AFE_SCL),
                                            .problem = "SCL falls too soon after a start or a stop",
                                            .remedy = "Wait longer before lowering SCL."};
static const afe_interval data_setup = {.from = AFE_I2C_DATA,
                                        .to = AFE_RISE(AFE_SCL),
                                        .problem = "SDA changes too late before SCL rises",
                                        .remedy = "Change SDA earlier in the low half."};
static const afe_interval data_hold = {
    .from = AFE_FALL(AFE_SCL),
    .to = AFE_I2C_DATA,
    .problem = "SDA changes too soon after SCL falls",
    .remedy = "Wait before changing SDA: this chip asks for more than I2C does."};

/* The datasheet's I2C rows have no symbols; these are the I2C specification's. */
static const afe_timing_rule timing_rules[] = {
    {"fIN", &afe_isl_clock_too_fast, AFE_NS(25), AFE_SEVERITY_ERROR},
    {"fIN", &afe_isl_clock_too_slow, AFE_NS(167), AFE_SEVERITY_ERROR},
    {"tIS", &video_setup, 3600, AFE_SEVERITY_ERROR},
    {"tIH", &video_hold, 1600, AFE_SEVERITY_ERROR},
    {"fI2C", &scl_period, AFE_NS(2500), AFE_SEVERITY_ERROR},
    {"tLOW", &scl_low, AFE_NS(1300), AFE_SEVERITY_ERROR},
    {"tHIGH", &scl_high, AFE_NS(600), AFE_SEVERITY_ERROR},
    {"tHIGH", &scl_high_datasheet, AFE_NS(1300), AFE_SEVERITY_WARNING},
    {"tSU;STA", &condition_setup, AFE_NS(600), AFE_SEVERITY_ERROR},
    {"tHD;STA", &condition_hold, AFE_NS(600), AFE_SEVERITY_ERROR},
    {"tSU;DAT", &data_setup, AFE_NS(100), AFE_SEVERITY_ERROR},
    {"tHD;DAT", &data_hold, AFE_NS(100), AFE_SEVERITY_ERROR},
};

static const afe_rule_pins rule_pins[] = {
    {"fIN", "PCLK_IN", .is_timed = true},
    {"tIS tIH", "PCLK_IN DATAEN", .is_timed = true},
    {"fI2C tLOW tHIGH", "SCL", .is_timed = true},
    {"tSU;STA tHD;STA tSU;DAT tHD;DAT", "SCL SDA", .is_timed = true},
    {.rules = "i2c-nack i2c-address", "SCL SDA"},
    {.rules = "tIDC", "PCLK_IN"},
    {.rules = "line-length", "DATAEN"},
    {"blanking", "PCLK_IN DATAEN", .is_assumed = true},
    {"side-blanking sync-in-video", "PCLK_IN HSYNC VSYNC DATAEN", .is_assumed = true},
    {"supply-order", "VDD_IO VDD_CR", .goes_by_order = true},
    {.rules = "refclk-early", "PCLK_IN VDD_CR"},
    {.rules = "refclk-offset bus-contention same-address"},
    {0},
};

/* With all of these at 0, the model has its placeholder map. */
#define MAP_PARAM(field, name)                                                                     \
    [ISL_MAP + ISL_FIELD_##field] = {                                                              \
        "map_" name, 0, NULL, 0, UINT16_MAX, AFE_ASSUMED, "its register and mask, as 0xRRMM"}

static const afe_param params[ISL_PARAM_COUNT] = {
    [ISL_SUPPLY_3V3] = {"vdd_io", 3.3, "V", 0, 7, AFE_FROM_DATASHEET,
                        "and the other 3.3 V supplies"},
    [ISL_SUPPLY_1V8] = {"vdd_cr", 1.8, "V", 0, 7, AFE_FROM_DATASHEET, "and VDD_CDR"},
    [ISL_REF_RES] = {"ref_res", 3160, "ohm", 0, 1e6, AFE_FROM_DATASHEET, "bias resistor"},
    [ISL_COUPLING] = {"serio_coupling", 27e-9, "F", 1e-12, 1e-6, AFE_FROM_DATASHEET,
                      "each of four capacitors"},
    [ISL_TX_LATENCY] = {"tx_latency", 0, NULL, 0, 15, AFE_FROM_DATASHEET, "tLPD; 0 draws 4 to 10"},
    [ISL_RX_LATENCY] = {"rx_latency", 0, NULL, 0, 15, AFE_FROM_DATASHEET, "tCPD; 0 draws 4 to 14"},
    [ISL_LOCK_TIME] = {"lock_time", 100e-6, "s", 0, 1e-2, AFE_FROM_DATASHEET, "tPLL"},
    [ISL_TOLERANCE] = {"ref_tolerance", 5000, NULL, 1500, 1e5, AFE_FROM_DATASHEET, "ppm, typical"},
    [ISL_MIN_BLANKING] = {"min_blanking", 4, NULL, 1, 1000, AFE_ASSUMED, "clocks in each line"},
    [ISL_EQUALIZER_STEP] = {"equalizer_step", 1, "dB", 0, 3, AFE_ASSUMED,
                            "of boost, for each code"},
    [ISL_AMPLITUDE] = {"vod", 0, "V", 0, 2, AFE_FROM_DATASHEET, "at TXCN 0; 0 draws 600 to 990 mV"},
    MAP_PARAM(TXCN, "txcn"),
    MAP_PARAM(EQUALIZER, "equalizer"),
    MAP_PARAM(TX_POWER_DOWN, "tx_power_down"),
    MAP_PARAM(RX_POWER_DOWN, "rx_power_down"),
    MAP_PARAM(PCLK_POLARITY, "pclk_polarity"),
    MAP_PARAM(RANDOMIZER, "randomizer"),
    MAP_PARAM(SLOW_SLEW, "slow_slew"),
    MAP_PARAM(SIDE_CHANNEL, "side_channel"),
    MAP_PARAM(LINK_UP, "link_up"),
    MAP_PARAM(REMOTE_HEARD, "remote_heard"),
    MAP_PARAM(REMOTE_LINK_UP, "remote_link_up"),
    MAP_PARAM(SEND_DATA, "send_data"),
    MAP_PARAM(SEND_COUNT, "send_count"),
    MAP_PARAM(RECEIVE_DATA, "receive_data"),
    MAP_PARAM(RECEIVE_COUNT, "receive_count"),
    MAP_PARAM(RECEIVE_LOST, "receive_lost"),
    MAP_PARAM(REMOTE_ADDRESS, "remote_address"),
    MAP_PARAM(REMOTE_DATA, "remote_data"),
    MAP_PARAM(REMOTE_READ_COUNT, "remote_read_count"),
    MAP_PARAM(REMOTE_RESULT, "remote_result"),
};

const afe_part afe_isl34341_part = {
    .name = "isl34341",
    .summary = "Intersil, video serializer or deserializer, 6 to 40 MHz",
    .pins = pins,
    .pin_count = ISL_PIN_COUNT,
    .open_drain = AFE_PIN(AFE_SCL) | AFE_PIN(AFE_SDA),
    .params = {params, ISL_PARAM_COUNT},
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .state_size = sizeof(isl_chip),
    .power_on = afe_isl_power_on,
    .step = afe_isl_step,
};
