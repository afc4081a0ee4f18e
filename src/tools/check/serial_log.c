/* Follows the three wires of a serial port, and logs its raw frames and register accesses. */
#include "tools/check/access.h"
#include "tools/check/monitor.h"

static const afe_rule wrong_mode = {"spi-mode", AFE_SEVERITY_ERROR, NULL,
                                    "the data changes as SCLK rises, as in SPI mode 1 or 2",
                                    "Use SPI mode 0: the chip takes each bit as SCLK rises."};
static const afe_rule wrong_read_back = {
    "read-back", AFE_SEVERITY_WARNING, NULL, "a register reads back as other than was written",
    "Check the chip's supply, and that the host lets go of the pin that the chip answers on."};

void afe_serial_log_open(afe_serial_log *log, afe_model *chip, const afe_wiring *wiring,
                         afe_access_sink sink)
{
    *log = (afe_serial_log){.chip = chip,
                            .sink = sink,
                            .load = afe_part_pins(chip->part, wiring->lines[AFE_LINE_LOAD]),
                            .clock = afe_part_pins(chip->part, wiring->lines[AFE_LINE_CLOCK]),
                            .data = afe_part_pins(chip->part, wiring->lines[AFE_LINE_DATA]),
                            .reply = afe_reply_pin(chip->part, wiring),
                            .enable = afe_part_pins(chip->part, wiring->lines[AFE_LINE_ENABLE])};
    log->levels = log->load;
}

/* A shared port floats when it is enabled, and a pull-up may then raise the clock once. */
static bool may_be_floating(const afe_serial_log *log)
{
    return log->enable && log->enabled_clocks <= 1;
}

static void emit_frame(afe_serial_log *log)
{
    if (may_be_floating(log))
        return;
    if (log->frame.bits > 0 && (log->chip->seen & log->data))
        log->sink.take(log->sink.context, &log->frame);
    log->frames += log->frame.bits > 0;
}

static void begin_frame(afe_serial_log *log, int64_t time_ps)
{
    log->frame = (afe_access){.kind = AFE_ACCESS_FRAME,
                              .time_ps = time_ps,
                              .bytes = log->bytes,
                              .bytes_at_fall = log->bytes_at_fall};
    log->bytes[0] = log->bytes[1] = 0; /* word_read() takes two, however short the frame is */
    log->data_edges = log->data_edges_while_high = 0;
    log->data_moved_with_clock = false;
}

/* True if a timing rule that needs the data line has been missed: its set-up or its hold time. */
static bool has_missed_data_timing(const afe_serial_log *log)
{
    const afe_part *part = log->chip->part;
    const afe_timing *timing = &log->chip->timing;

    for (size_t row = 0; row < part->timing_rule_count; row++) {
        if (!(timing->judged >> row & 1) || timing->least_margin_ps[row] >= 0)
            continue;
        const afe_rule_pins *required = afe_find_rule_pins(part, part->timing_rules[row].symbol);
        if (required && (afe_part_pins(part, required->pins) & log->data))
            return true;
    }
    return false;
}

/*
 * Data that changes only while SCLK is high points to SPI mode 1 or 2. But a host may just be
 * setting the next bit early, which is legal while set-up and hold are met: that gets a warning.
 */
static void end_frame(afe_serial_log *log, int64_t time_ps)
{
    afe_rule rule = wrong_mode;

    if (log->data_edges > 0 && log->data_edges_while_high == log->data_edges &&
        !may_be_floating(log)) {
        if (!log->data_moved_with_clock && !has_missed_data_timing(log))
            rule.severity = AFE_SEVERITY_WARNING;
        afe_flag(&log->chip->findings, &rule, time_ps);
    }
    emit_frame(log);
}

static bool is_full(size_t bits)
{
    return bits == (size_t)8 * AFE_ACCESS_BYTES;
}

static void append_bit(uint8_t *bytes, size_t *bits, bool high)
{
    if (is_full(*bits))
        return;
    const unsigned earlier = *bits % 8 ? bytes[*bits / 8] : 0;
    bytes[*bits / 8] = (uint8_t)(earlier | (unsigned)high << (7 - *bits % 8));
    ++*bits;
}

static bool is_selected(const afe_serial_log *log)
{
    return (log->levels & (log->enable | log->load)) == log->enable;
}

static inline void follow_frame(afe_serial_log *log, uint64_t changed)
{
    const bool clock = (log->levels & log->clock) != 0;
    const bool data = (log->levels & log->data) != 0;

    if ((changed & log->clock) && clock)
        append_bit(log->bytes, &log->frame.bits, data);
    else if (changed & log->clock)
        append_bit(log->bytes_at_fall, &log->frame.bits_at_fall, data);

    /* The rest times the host's changes of the data line, for end_frame(). */
    if (!(changed & log->data) || log->frame.bits == 0 || (log->chip->outputs.driven & log->data))
        return;
    log->data_edges++;
    log->data_edges_while_high += clock;
    log->data_moved_with_clock |= clock && (changed & log->clock);
}

/* Outside a frame, and as one begins, ends or overflows. Kept apart, it slows no step inside one.
 */
__attribute__((noinline)) static void follow_selection(afe_serial_log *log, int64_t time_ps,
                                                       uint64_t changed)
{
    const bool is_enabled = (log->levels & log->enable) == log->enable;
    const bool clock_rises = is_enabled && (changed & log->levels & log->clock);
    const bool selected = is_selected(log);

    log->enabled_clocks += clock_rises;
    if (selected && !log->in_frame)
        begin_frame(log, time_ps);
    if (selected && clock_rises && is_full(log->frame.bits)) {
        emit_frame(log);
        begin_frame(log, time_ps);
    }
    if (selected)
        follow_frame(log, changed);
    else if (log->in_frame)
        end_frame(log, time_ps);
    else
        log->stray_clocks += clock_rises && !may_be_floating(log);
    log->in_frame = selected;
    if (!is_enabled)
        log->enabled_clocks = 0;
}

void afe_serial_log_step(afe_serial_log *log, int64_t time_ps, const afe_pins *wires)
{
    const uint64_t moved = (wires->level ^ log->levels) & wires->driven & ~wires->unknown;
    const uint64_t changed = moved & log->chip->seen;

    if (changed & log->levels & log->clock)
        log->reply_bits = log->reply_bits << 1 | ((log->levels & log->reply) != 0);
    log->levels ^= moved;
    if (!log->in_frame || !is_selected(log) || is_full(log->frame.bits)) {
        follow_selection(log, time_ps, changed);
        return;
    }
    log->enabled_clocks += (changed & log->levels & log->clock) != 0;
    follow_frame(log, changed);
}

/* On the data line a reply is part of the frame. On a pin of its own it has just ended. */
static unsigned word_read(const afe_serial_log *log)
{
    const afe_frontend_class *frontend = log->chip->part->frontend;

    if (log->reply != log->data)
        return afe_decode_frame(frontend, log->reply_bits).word;
    return afe_decode_spi(frontend, (uint16_t)(log->bytes[0] << 8 | log->bytes[1])).word;
}

void afe_serial_log_observe(afe_serial_log *log, const afe_observation *event)
{
    afe_model *chip = log->chip;
    const afe_frontend_class *frontend = chip->part->frontend;
    const int found = afe_register_slot(frontend, event->address);
    const unsigned slot = (unsigned)found;
    afe_access access = {.kind =
                             event->what == AFE_OBSERVED_READ ? AFE_ACCESS_READ : AFE_ACCESS_WRITE,
                         .time_ps = chip->time_ps,
                         .address = event->address,
                         .value = event->value};

    if (found < 0 || (access.kind == AFE_ACCESS_READ && !(chip->seen & log->reply)))
        return;
    if (access.kind == AFE_ACCESS_WRITE) {
        log->written_ps[slot] = chip->time_ps;
    } else {
        access.value = word_read(log);
        if (!(log->known >> slot & 1U))
            frontend->store(chip, slot, access.value); /* in place of the power-on value */
        else if (access.value != event->value)
            afe_flag(&chip->findings, &wrong_read_back, chip->time_ps);
    }
    log->known |= afe_slots_written(frontend, slot);

    if (access.kind == AFE_ACCESS_WRITE || access.value == afe_frontend_register(chip, slot))
        frontend->explain(chip, slot, &access.meaning);
    else
        afe_phrase(&access.meaning, "0x%03X was written", event->value);
    log->sink.take(log->sink.context, &access);
}

void afe_serial_log_finish(afe_serial_log *log)
{
    const afe_frontend_class *frontend = log->chip->part->frontend;

    if (log->in_frame)
        emit_frame(log);
    if (log->known)
        frontend->audit(log->chip);
    for (unsigned slot = 0; frontend->suspect && slot < frontend->register_count; slot++)
        frontend->suspect(log->chip, slot,
                          log->written_ps[slot] > 0 ? log->written_ps[slot] : AFE_NO_TIME);
}
