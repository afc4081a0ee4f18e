#include "tools/clocks/design.h"

#include "base/names.h"
#include "sim/pairing.h"
#include "tools/common/name_list.h"

#include <stdio.h>

static const afe_part *part_of_pin(const afe_design *design, unsigned pin)
{
    return (pin < AFE_SENSOR_PIN_BASE ? design->setup.chip : design->setup.sensor)->part;
}

afe_pin_name afe_design_pin_name(const afe_design *design, unsigned pin)
{
    const char *full =
        pin == AFE_LATCH ? "data" : part_of_pin(design, pin)->pins[pin % AFE_SENSOR_PIN_BASE];
    afe_pin_name name;

    snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(full, "/"), full);
    return name;
}

afe_pin_order afe_order_pins(uint64_t pins)
{
    afe_pin_order order = {.count = 0};

    for (unsigned i = 0; i < AFE_BOARD_PINS; i++) {
        const unsigned pin = (i + AFE_SENSOR_PIN_BASE) % AFE_BOARD_PINS;
        if (pin != AFE_LATCH && (pins & AFE_PIN(pin)))
            order.pins[order.count++] = pin;
    }
    if (pins & AFE_PIN(AFE_LATCH))
        order.pins[order.count++] = AFE_LATCH;
    return order;
}

uint64_t afe_clocked_pins(const afe_design *design)
{
    const afe_plan *plan = &design->imager->plan;
    const afe_sequence *const sequences[] = {&plan->start, &plan->pixels};
    uint64_t pins = 0;

    for (size_t s = 0; s < AFE_COUNT(sequences); s++) {
        for (size_t i = 0; i < sequences[s]->event_count; i++) {
            const afe_clock_event *event = &sequences[s]->events[i];
            pins |= event->high | event->low | event->toggle;
        }
    }
    /* A chip's own choice of colour stays as it is. */
    return pins & ~(plan->colour_pins[AFE_GREEN] & (AFE_PIN(AFE_SENSOR_PIN_BASE) - 1));
}

static bool find_pins(const afe_design *design, const char *name, uint64_t *found, afe_error *error)
{
    const uint64_t clocked = afe_clocked_pins(design);
    const uint64_t pin = afe_part_pin(design->setup.chip->part, name) |
                         afe_part_pin(design->setup.sensor->part, name) << AFE_SENSOR_PIN_BASE;
    afe_pin_name texts[AFE_BOARD_PINS];
    uint64_t choices[AFE_BOARD_PINS + 1];
    afe_names names = {0};
    size_t index = 0;

    if (pin & (clocked | design->imager->board.host.data_pins)) {
        *found = pin & clocked ? pin : AFE_PIN(AFE_LATCH);
        return true;
    }
    if (pin)
        return afe_fail(error, "%s is not one of the clocks", name);
    for (uint64_t pins = clocked | AFE_PIN(AFE_LATCH); pins; pins &= pins - 1) {
        texts[names.count] = afe_design_pin_name(design, (unsigned)__builtin_ctzll(pins));
        choices[names.count] = pins & -pins;
        afe_names_add(&names, texts[names.count].text);
    }
    choices[names.count] = clocked >> AFE_SENSOR_PIN_BASE << AFE_SENSOR_PIN_BASE;
    afe_names_add(&names, "sensor");
    if (!afe_names_find(&names, "pin", name, &index, error))
        return false;
    *found = choices[index];
    return true;
}

static bool find_all(const afe_design *design, const afe_name_list *names, uint64_t *pins,
                     afe_error *error)
{
    for (size_t i = 0; i < names->count; i++) {
        uint64_t found = 0;

        if (!find_pins(design, names->names[i], &found, error))
            return false;
        *pins |= found;
    }
    return true;
}

bool afe_design_invert(afe_design *design, const char *text, afe_error *error)
{
    afe_name_list names;

    if (!afe_expand_names(text, &names, error) ||
        !find_all(design, &names, &design->inverted_pins, error))
        return false;
    return !(design->inverted_pins & (AFE_PIN(AFE_LATCH) | afe_serial_pins(design))) ||
           afe_fail(error, "the data bus and the serial port cannot be inverted");
}

bool afe_design_delay(afe_design *design, const char *text, afe_error *error)
{
    afe_name_list names;
    int64_t delay_ps = 0;
    uint64_t pins = 0;

    if (!afe_parse_pin_delay(text, &names, &delay_ps, error) ||
        !find_all(design, &names, &pins, error))
        return false;
    for (; pins; pins &= pins - 1)
        design->given_delay_ps[__builtin_ctzll(pins)] = delay_ps;
    return true;
}

uint64_t afe_serial_pins(const afe_design *design)
{
    const uint64_t *lines = design->imager->board.host.line_pins;

    return lines[AFE_LINE_LOAD] | lines[AFE_LINE_CLOCK] | lines[AFE_LINE_DATA] |
           lines[AFE_LINE_ENABLE];
}

afe_pins afe_tied_pins(const afe_design *design)
{
    const afe_pins *host = &design->imager->board.host.pins;
    const uint64_t tied = host->driven & ~afe_serial_pins(design) &
                          ~afe_schedule_first_levels(&design->layout.schedule).driven;

    return (afe_pins){.level = host->level & tied, .driven = tied};
}

afe_pins afe_host_first_levels(const afe_design *design, const afe_schedule *schedule)
{
    afe_pins pins = afe_schedule_first_levels(schedule);

    pins.level ^= design->inverted_pins & pins.driven;
    return pins;
}

afe_span afe_readings_of(const afe_design *design, afe_span pixels)
{
    const size_t stride = design->layout.schedule.stride;
    const size_t first = afe_round_up(pixels.first, stride) / stride;

    return (afe_span){first, afe_round_up(pixels.first + pixels.count, stride) / stride - first};
}

unsigned afe_channel_of_slot(const afe_design *design, unsigned slot)
{
    const afe_format *format = &design->imager->board.format;
    unsigned channels = format->channels;

    for (unsigned skipped = format->blue_first ? format->channel_count - 1U - slot : slot;
         skipped > 0; skipped--)
        channels &= channels - 1;
    return (unsigned)__builtin_ctz(channels);
}

typedef struct recorder {
    const afe_frontend_class *frontend;
    afe_frame_list list;
} recorder;

/* Only a register's last word is kept, in the place of its last write. */
static int record_frame(void *context, uint16_t frame, uint16_t *reply)
{
    recorder *r = context;
    afe_frame_list *list = &r->list;
    const int slot = afe_register_slot(r->frontend, afe_decode_spi(r->frontend, frame).address);
    size_t kept = 0;

    if (reply)
        *reply = 0;
    for (size_t i = 0; i < list->count; i++) {
        list->frames[kept] = list->frames[i];
        list->slots[kept] = list->slots[i];
        kept += (int)list->slots[i] != slot;
    }
    list->count = kept;
    if (slot >= 0) {
        list->frames[list->count] = frame;
        list->slots[list->count++] = (unsigned)slot;
    }
    return 0;
}

afe_frame_list afe_design_frames(const afe_design *design)
{
    const afe_part_info *chip = design->setup.chip;
    const afe_serial_frame *frame = &chip->part->frontend->frame;
    recorder r = {chip->part->frontend,
                  {.bits = frame->bits, .shift = frame->takes_first_bits ? 16 - frame->bits : 0}};
    afe_device device = afe_offline_device(chip->driver);
    afe_bus bus = *device.bus;
    afe_error ignored;

    /* The imager has done the same, so none of it can fail. */
    bus.context = &r;
    bus.transfer = record_frame;
    (void)afe_init(&device, chip->driver, &bus);
    (void)afe_pairing_program(chip, design->setup.sensor, design->setup.config, &device, &ignored);
    return r.list;
}
