/* The serial port, figures 9 and 10: R/W, A2..A0, three ignored bits, D8..D0. */
#include "model/adi/adi.h"

enum { COMMAND_BITS = 4, FIRST_DATA_BIT = 7 };

#define READ_DELAY_PS AFE_NS(10) /* tRDV */

static const afe_rule wrong_length = {"frame-length", AFE_SEVERITY_ERROR, "clocks",
                                      "a serial frame is too short or too long",
                                      "Hold SLOAD low for exactly 16 rising edges of SCLK."};
static const afe_rule undefined_data = {"sdata-undefined", AFE_SEVERITY_ERROR, NULL,
                                        "SDATA has no level at a bit that counts",
                                        "Drive SDATA for R/W, the address and the data."};
static const afe_rule contention = {"sdata-contention", AFE_SEVERITY_ERROR, NULL,
                                    "the host drives SDATA while the chip answers a read",
                                    "Release SDATA after the address bits."};

/* Decodes the frame under way. Bits that have not arrived yet read as 0. */
static afe_frame_fields fields_so_far(const adi_chip *chip)
{
    return afe_decode_frame(chip->base.model.part->frontend, chip->serial.frame);
}

static bool in_data_bits(const adi_serial *serial)
{
    return serial->clocks >= FIRST_DATA_BIT && serial->clocks < ADI_FRAME_BITS;
}

static afe_events sample_bit(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    adi_serial *serial = &chip->serial;
    const bool is_read = fields_so_far(chip).is_read;
    const bool is_used = serial->clocks < COMMAND_BITS || (in_data_bits(serial) && !is_read);

    if (is_used && afe_is_high(model, ADI_SDATA))
        serial->frame |= 1U << (ADI_FRAME_BITS - 1 - serial->clocks);
    if (is_used && !afe_is_known(model, ADI_SDATA))
        afe_flag(&model->findings, &undefined_data, model->time_ps);
    if (in_data_bits(serial) && is_read && (model->inputs.driven & AFE_PIN(ADI_SDATA)))
        afe_flag(&model->findings, &contention, model->time_ps);
    serial->clocks++;
    return ADI_FRAME_CLOCK | (is_used ? ADI_BIT_SAMPLED : 0);
}

static afe_events drive_reply_bit(adi_chip *chip)
{
    adi_serial *serial = &chip->serial;
    const afe_frame_fields fields = fields_so_far(chip);
    if (!fields.is_read || !in_data_bits(serial))
        return 0;

    const unsigned word = chip->base.registers[fields.address];
    const unsigned bit = word >> (ADI_FRAME_BITS - 1 - serial->clocks) & 1U;
    afe_delayed_set(&serial->reply, chip->base.model.time_ps + READ_DELAY_PS, AFE_VALID | bit);
    chip->plain_until_ps = 0;
    return ADI_BIT_DRIVEN;
}

/*
 * The datasheets define only 16-bit frames. Assumed: a shorter frame is ignored, and a longer one
 * is cut to its first 16 bits.
 */
static void end_frame(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    const adi_serial frame = chip->serial;
    const afe_frame_fields fields = fields_so_far(chip);

    chip->serial = (adi_serial){0};
    chip->plain_until_ps = 0;
    if (!frame.start_seen && frame.clocks < ADI_FRAME_BITS)
        return; /* a capture that begins inside a frame */
    if (frame.clocks != 0 && frame.clocks != ADI_FRAME_BITS)
        afe_flag_value(&model->findings, &wrong_length, model->time_ps, frame.clocks,
                       ADI_FRAME_BITS);
    if (frame.clocks < ADI_FRAME_BITS || !afe_is_wired(model, ADI_SDATA))
        return;
    if (!fields.is_read)
        afe_adi_store(model, fields.address, fields.word);
    afe_observe(model, .what = fields.is_read ? AFE_OBSERVED_READ : AFE_OBSERVED_WRITE,
                .address = fields.address, .value = chip->base.registers[fields.address]);
}

afe_events afe_adi_serial_step(adi_chip *chip, afe_events edges)
{
    const afe_model *model = &chip->base.model;
    afe_events derived = afe_has_changed(model, edges, ADI_SDATA) ? ADI_HOST_DATA : 0;

    chip->serial.start_seen |= (edges & AFE_FALL(ADI_SLOAD)) != 0;
    if (afe_is_high_or_absent(model, ADI_SLOAD) && !(edges & AFE_RISE(ADI_SLOAD)))
        return derived;

    if (edges & AFE_RISE(ADI_SCLK))
        derived |= sample_bit(chip);
    if (edges & AFE_FALL(ADI_SCLK))
        derived |= drive_reply_bit(chip);
    if (edges & AFE_RISE(ADI_SLOAD))
        end_frame(chip);
    return derived;
}
