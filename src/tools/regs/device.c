#include "tools/regs/device.h"

#include "base/quantity.h"
#include "catalog/offline_device.h"

#include <afekit/isl34341.h>
#include <afekit/linux.h>
#include <errno.h>
#include <stdio.h>

static const afe_rule differs = {
    "read-back", AFE_SEVERITY_ERROR, NULL, "a register reads back as other than was written",
    "Check the chip's supply, the wires, and the resistor between MOSI and SDATA."};

static bool fail_with(const char *spec, afe_status status, afe_error *error)
{
    return afe_fail(error, "%s: %s", spec,
                    status == AFE_ERROR_BUS ? strerror(errno) : afe_status_text(status));
}

/* The registers that the config writes. */
static afe_slot_set written_by(const afe_config *config, const afe_part *part)
{
    afe_slot_set written = config->settings.count > 0 ? afe_register_slots(part->frontend) : 0;
    afe_register_word given = {0};
    afe_error ignored;

    for (size_t i = 0; i < config->registers.count; i++)
        written |=
            (afe_slot_set)afe_parse_register(part, config->registers.items[i], &given, &ignored)
            << given.slot;
    return written;
}

static afe_status read_back(const afe_device *device, afe_model *chip, afe_slot_set written)
{
    for (unsigned slot = 0; slot < chip->part->frontend->register_count; slot++) {
        uint16_t word = 0;
        const afe_status status =
            afe_read_register(device, chip->part->frontend->registers[slot].address, &word);
        if (status != AFE_OK)
            return status;
        if ((written >> slot & 1U) && word != afe_written_word(device, slot))
            afe_flag(&chip->findings, &differs, AFE_NO_TIME);
        if (word != afe_frontend_register(chip, slot))
            chip->part->frontend->store(chip, slot, word);
    }
    return AFE_OK;
}

static bool program(const char *spec, const afe_bus *bus, const afe_config *config,
                    afe_board *board, bool *was_read, afe_error *error)
{
    const afe_part_info *chip = board->chip_info;
    const bool shares_bus = chip->family->wiring.lines[AFE_LINE_ENABLE] != NULL;
    afe_device device = afe_offline_device(chip->driver);
    afe_status status = AFE_OK;

    if (!bus || (shares_bus && !strstr(spec, "enable=")))
        return afe_fail(error, "the %s needs %s", chip->part->name,
                        shares_bus
                            ? "GPIO, with SYNCH: /dev/gpiochip0,load=17,clock=27,data=22,enable=25"
                            : "spidev or GPIO");
    device.bus = bus;
    if (config->settings.count > 0)
        status = afe_init(&device, chip->driver, bus);
    else if (bus->set_line && !shares_bus &&
             (bus->set_line(bus->context, AFE_LINE_LOAD, AFE_HIGH) ||
              bus->set_line(bus->context, AFE_LINE_CLOCK, AFE_LOW)))
        status = AFE_ERROR_BUS;
    if (status != AFE_OK)
        return fail_with(spec, status, error);
    if (!afe_config_program(config, chip, &device, error))
        return fail_with(spec, AFE_ERROR_BUS, error); /* the model has taken the same config */

    status = read_back(&device, board->chip, written_by(config, chip->part));
    *was_read = status == AFE_OK;
    return status == AFE_OK || status == AFE_ERROR_UNSUPPORTED || fail_with(spec, status, error);
}

bool afe_program_real_chip(const char *spec, const afe_config *config, afe_board *board,
                           bool *was_read, afe_error *error)
{
    afe_linux_port *port = afe_linux_open(spec, error->text, sizeof error->text);
    const bool done = port && program(spec, afe_linux_bus(port), config, board, was_read, error);

    afe_linux_close(port);
    return done;
}

static bool parse_link_word(const char *text, afe_link_word *word, afe_error *error)
{
    const char *equals = strchr(text, '=');
    char address_text[32];
    uint64_t address = 0;
    uint64_t value = 0;

    snprintf(address_text, sizeof address_text, "%.*s", (int)strcspn(text, "="), text);
    if (!afe_parse_whole(address_text, UINT8_MAX, &address, error) ||
        (equals && !afe_parse_whole(equals + 1, UINT8_MAX, &value, error)))
        return false;
    *word = (afe_link_word){(uint8_t)address, (uint8_t)value, equals != NULL};
    return true;
}

static afe_status exchange_link_word(const afe_isl34341 *chip, afe_link_word *word)
{
    const afe_status status =
        word->is_written ? afe_isl34341_write_register(chip, word->address, word->value) : AFE_OK;

    return status == AFE_OK ? afe_isl34341_read_register(chip, word->address, &word->value)
                            : status;
}

bool afe_program_real_link_chip(const char *spec, uint8_t straps, const afe_assignments *texts,
                                afe_link_word *words, afe_error *error)
{
    for (size_t i = 0; i < texts->count; i++) {
        if (!parse_link_word(texts->items[i], &words[i], error))
            return false;
    }

    afe_linux_port *port = afe_linux_open(spec, error->text, sizeof error->text);
    const afe_isl34341 chip = {.bus = port ? afe_linux_i2c(port) : NULL, .straps = straps};
    bool done = port && (chip.bus || afe_fail(error, "the isl34341 needs /dev/i2c-N"));

    for (size_t i = 0; done && i < texts->count; i++) {
        const afe_status status = exchange_link_word(&chip, &words[i]);
        done = status == AFE_OK || fail_with(spec, status, error);
    }
    afe_linux_close(port);
    return done;
}
