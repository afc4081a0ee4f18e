/*
 * The serial port, figures 7, 19 and 20. SCK always shifts SDI in, and a pulse of SEN takes the
 * last 14 bits: a5..a0 and b7..b0. With a4 set, the register then comes out on SDO.
 */
#include "model/wm8199/wm8199.h"

#define SDO_DELAY_PS AFE_NS(30) /* tSERD, tSCRD and tSCRDZ */
#define FRAME_MASK ((1U << WM8199_FRAME_BITS) - 1)
#define WORD_MASK ((1U << WM8199_WORD_BITS) - 1)

static const afe_rule too_short = {"frame-length", AFE_SEVERITY_ERROR, "clocks",
                                   "SEN rises before a whole frame has been shifted in",
                                   "Give 14 rising edges of SCK with SEN low, and then pulse SEN."};
static const afe_rule undefined_data = {"sdi-undefined", AFE_SEVERITY_ERROR, NULL,
                                        "SDI has no level at a bit that counts",
                                        "Drive SDI for the address and the data."};
static const afe_rule not_writable = {
    "address", AFE_SEVERITY_WARNING, NULL, "a write goes to an address that cannot be written",
    "Check the frame's alignment; or it may have been meant for another Wolfson part."};
static const afe_rule not_readable = {"address", AFE_SEVERITY_WARNING, NULL,
                                      "a read goes to an address that cannot be read",
                                      "Read the red, green and blue registers one by one."};
static const afe_rule sdo_disabled = {"oeb-in-read", AFE_SEVERITY_ERROR, NULL,
                                      "OEB is high while a register is read back",
                                      "Hold OEB low: SDO is one of the output pins."};

static afe_events take_bit(wm8199_chip *chip)
{
    const afe_model *model = &chip->base.model;
    wm8199_serial *serial = &chip->serial;

    serial->bits = (serial->bits << 1 | afe_is_high(model, WM8199_SDI)) & FRAME_MASK;
    serial->undefined = (serial->undefined << 1 | !afe_is_known(model, WM8199_SDI)) & FRAME_MASK;
    if (serial->clocks++ == 0)
        serial->first_ps = model->time_ps;
    serial->last_ps = model->time_ps;
    return serial->reply_bits == 0 ? WM8199_BIT_TAKEN : 0;
}

/* True unless SEN has pulsed before, or SCK rested for two of its periods as the capture began. */
static bool may_have_begun_earlier(const wm8199_chip *chip)
{
    const wm8199_serial *serial = &chip->serial;

    return chip->base.model.is_replayed && !serial->has_had_pulse &&
           (serial->clocks < 2 ||
            (serial->first_ps - serial->watched_ps) / 2 <
                (serial->last_ps - serial->first_ps) / (int64_t)(serial->clocks - 1));
}

static void execute(wm8199_chip *chip)
{
    afe_model *model = &chip->base.model;
    wm8199_serial *serial = &chip->serial;
    const unsigned address = serial->bits >> WM8199_WORD_BITS & ~(unsigned)WM8199_READ_ADDRESS;
    const int slot = afe_register_slot(model->part->frontend, address);

    serial->is_read_due = (serial->bits >> WM8199_WORD_BITS & WM8199_READ_ADDRESS) != 0;
    const bool ignores_word =
        serial->is_read_due || slot == WM8199_RESET || slot == WM8199_CYCLE_RESET;
    if (serial->undefined & (ignores_word ? ~WORD_MASK : FRAME_MASK))
        afe_flag(&model->findings, &undefined_data, model->time_ps);

    if (serial->is_read_due) {
        serial->read_slot = slot >= WM8199_RESET && slot <= WM8199_ALL_GAINS ? -1 : slot;
        if (serial->read_slot < 0)
            afe_flag(&model->findings, &not_readable, model->time_ps);
    } else if (slot < 0 || slot == WM8199_REVISION_NUMBER) {
        afe_flag(&model->findings, &not_writable, model->time_ps);
    } else {
        afe_wm8199_store(model, (unsigned)slot, serial->bits & WORD_MASK);
        afe_observe(model, .what = AFE_OBSERVED_WRITE, .address = address,
                    .value = serial->bits & WORD_MASK);
    }
}

/* Assumed: the frame acts as SEN rises, and a short one is lost. */
static void end_frame(wm8199_chip *chip)
{
    afe_model *model = &chip->base.model;
    wm8199_serial *serial = &chip->serial;

    if (serial->clocks >= WM8199_FRAME_BITS && afe_is_wired(model, WM8199_SDI))
        execute(chip);
    else if (serial->clocks > 0 && serial->clocks < WM8199_FRAME_BITS &&
             !may_have_begun_earlier(chip))
        afe_flag_value(&model->findings, &too_short, model->time_ps, (double)serial->clocks,
                       WM8199_FRAME_BITS);
    serial->clocks = 0;
    serial->has_had_pulse = true;
}

/* Puts the highest of the bits that are left on SDO, or with none left gives the pin back. */
static void offer_bit(wm8199_chip *chip)
{
    wm8199_serial *serial = &chip->serial;
    enum wm8199_sdo sdo = serial->reply_bits > 0 ? WM8199_SDO_UNDEFINED : WM8199_SDO_IS_OP7;

    if (serial->reply_bits > 0 && serial->read_slot >= 0)
        sdo = (chip->base.registers[serial->read_slot] >> (serial->reply_bits - 1) & 1U)
                  ? WM8199_SDO_HIGH
                  : WM8199_SDO_LOW;
    afe_delayed_set(&serial->sdo, chip->base.model.time_ps + SDO_DELAY_PS, sdo);
}

static void shift_reply(wm8199_chip *chip)
{
    afe_model *model = &chip->base.model;
    wm8199_serial *serial = &chip->serial;

    serial->reply_bits--;
    offer_bit(chip);
    if (afe_is_high(model, WM8199_OEB)) {
        afe_flag(&model->findings, &sdo_disabled, model->time_ps);
        serial->read_slot = -1;
    }
    if (serial->reply_bits == 0 && serial->read_slot >= 0)
        afe_observe(model, .what = AFE_OBSERVED_READ,
                    .address = afe_wm8199_registers[serial->read_slot].address,
                    .value = chip->base.registers[serial->read_slot]);
}

afe_events afe_wm8199_follow_serial(wm8199_chip *chip, afe_events edges)
{
    const afe_model *model = &chip->base.model;
    wm8199_serial *serial = &chip->serial;
    afe_events derived = afe_has_changed(model, edges, WM8199_SDI) ? WM8199_SDI_MOVES : 0;

    if (model->known_changed & AFE_PIN(WM8199_SCK))
        serial->watched_ps = model->time_ps;
    if (edges & AFE_RISE(WM8199_SCK))
        derived |= take_bit(chip);
    if ((edges & AFE_FALL(WM8199_SCK)) && serial->reply_bits > 0)
        shift_reply(chip);
    if (edges & AFE_RISE(WM8199_SEN))
        end_frame(chip);
    if (edges & AFE_FALL(WM8199_SEN))
        serial->has_had_pulse = true;
    if ((edges & AFE_FALL(WM8199_SEN)) && serial->is_read_due) {
        serial->is_read_due = false;
        serial->reply_bits = WM8199_WORD_BITS;
        offer_bit(chip);
    }
    return derived;
}
