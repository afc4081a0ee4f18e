/* Power-on, the step, and the output pins. */
#include "model/wm8199/wm8199.h"

#define CLAMP_RESISTANCE_OHM 50
#define ENABLE_DELAY_PS AFE_NS(20)  /* tPZE */
#define DISABLE_DELAY_PS AFE_NS(15) /* tPEZ */
#define BUS_PINS ((uint64_t)0xFF << WM8199_OP0)
#define LOW_NIBBLE_PINS ((uint64_t)0x0F << WM8199_OP0)
#define PIXEL_EDGES (AFE_EDGE(WM8199_MCLK) | AFE_EDGE(WM8199_VSMP) | AFE_EDGE(WM8199_RLC))
#define SERIAL_EDGES (AFE_EDGE(WM8199_SEN) | AFE_EDGE(WM8199_SCK) | AFE_EDGE(WM8199_SDI))

static const afe_rule analog_supply = {
    "AVDD", AFE_SEVERITY_ERROR, "V", "the analog supply is out of range", "Supply 4.75 to 5.25 V."};
static const afe_rule pin_supply = {"DVDD2", AFE_SEVERITY_ERROR, "V",
                                    "the supply of the digital pins is out of range",
                                    "Supply 2.97 to 3.63 V, or 4.75 to 5.25 V."};

void afe_wm8199_power_on(afe_model *model)
{
    wm8199_chip *chip = (wm8199_chip *)model;
    const double *params = model->params;
    const bool has_5v_pins = params[WM8199_DVDD2] > (3.63 + 4.75) / 2;

    chip->output_delay_ps = afe_seconds_to_ps(params[WM8199_OUTPUT_DELAY]);
    chip->variation =
        afe_variation_draw(model, (afe_tolerances){.bits = 16,
                                                   .gain_error = params[WM8199_GAIN_ERROR],
                                                   .input_offset_v = params[WM8199_OFFSET_ERROR],
                                                   .inl_lsb = params[WM8199_INL],
                                                   .dnl_lsb = params[WM8199_DNL],
                                                   .crosstalk_db = -HUGE_VAL});
    for (unsigned input = 0; input < AFE_VIDEO_INPUTS; input++)
        chip->coupling[input] = afe_coupling_make(params[WM8199_COUPLING], CLAMP_RESISTANCE_OHM, 0,
                                                  params[WM8199_COLD_START] == 0);
    afe_wm8199_store(model, WM8199_RESET, 0);

    afe_check_param(model, &analog_supply, params[WM8199_AVDD], 4.75, 5.25);
    afe_check_param(model, &pin_supply, params[WM8199_DVDD2], has_5v_pins ? 4.75 : 2.97,
                    has_5v_pins ? 5.25 : 3.63);
}

static void drive_outputs(wm8199_chip *chip)
{
    afe_model *model = &chip->base.model;
    const uint32_t word = afe_delayed_at(&chip->pipeline.bus, model->time_ps);
    const uint32_t sdo = afe_delayed_at(&chip->serial.sdo, model->time_ps);
    const uint64_t driven = afe_delayed_at(&chip->disabled, model->time_ps) ? 0 : BUS_PINS;
    const uint64_t unused = chip->mode.nibbles ? LOW_NIBBLE_PINS : 0;
    uint64_t level = (uint64_t)word << WM8199_OP0;
    uint64_t unknown = (word & AFE_VALID) ? unused : BUS_PINS;

    if (sdo != WM8199_SDO_IS_OP7) {
        level = (level & ~AFE_PIN(WM8199_SDO)) | (uint64_t)(sdo == WM8199_SDO_HIGH) << WM8199_SDO;
        unknown = (unknown & ~AFE_PIN(WM8199_SDO)) | (uint64_t)(sdo == WM8199_SDO_UNDEFINED)
                                                         << WM8199_SDO;
    }
    model->outputs = (afe_pins){level & driven, driven, unknown & driven};
    model->next_event_ps = afe_earlier(
        afe_delayed_next_ps(&chip->pipeline.bus),
        afe_earlier(afe_delayed_next_ps(&chip->serial.sdo), afe_delayed_next_ps(&chip->disabled)));
}

afe_events afe_wm8199_step(afe_model *model, afe_events edges)
{
    wm8199_chip *chip = (wm8199_chip *)model;
    const bool disable = afe_is_high(model, WM8199_OEB);
    afe_events derived = 0;

    if (model->known_changed || (edges & SERIAL_EDGES))
        derived |= afe_wm8199_follow_serial(chip, edges);
    if ((edges & PIXEL_EDGES) && chip->mode.is_awake)
        derived |= afe_wm8199_follow_clocks(chip, edges);

    if (edges & AFE_EDGE(WM8199_OEB))
        afe_delayed_set(&chip->disabled,
                        model->time_ps + (disable ? DISABLE_DELAY_PS : ENABLE_DELAY_PS), disable);
    else if (afe_delayed_next_ps(&chip->disabled) == AFE_NEVER)
        chip->disabled.value = disable; /* its first level is no edge */
    drive_outputs(chip);
    return derived;
}
