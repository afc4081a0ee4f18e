#include "cli/regs_device.h"

#include "base/quantity.h"
#include "catalog/offline_device.h"

#include <afekit/isl34341.h>
#include <afekit/linux.h>
#include <errno.h>

static const afe_rule differs = {
    "read-back", AFE_SEVERITY_ERROR, NULL, "a register reads back as other than was written",
    "Check the chip's supply, the wires, and the resistor between MOSI and SDATA."};

static bool fail_with(const char *spec, afe_status status, afe_error *error)
{
    return afe_fail(error, "%s: %s", spec,
                    status == AFE_ERROR_BUS ? strerror(errno) : afe_status_text(status));
}

/* A bit for each register that the request writes. */
static unsigned written_by(const afe_config *request, const afe_part *part)
{
    unsigned written = request->settings.count > 0 ? ~0U : 0;
    afe_register_word given = {0};
    afe_error ignored;

    for (size_t i = 0; i < request->registers.count; i++)
        written |= (unsigned)afe_parse_register(part, request->registers.items[i], &given, &ignored)
                   << given.slot;
    return written;
}

static afe_status read_back(const afe_device *device, afe_model *chip, unsigned written)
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

static bool program(const char *spec, const afe_bus *bus, const afe_config *request,
                    afe_board *board, bool *was_read, afe_error *error)
{
    const afe_part_info *chip = board->chip_info;
    const bool shares_bus = chip->family->wiring.lines[AFE_LINE_ENABLE] != NULL;
    afe_device device = afe_offline_device(chip->driver);
    afe_status status = AFE_OK;

    if (!bus || (shares_bus && !strstr(spec, "enable=")))
        return afe_fail(error, "the %s needs %s", chip->part->name,
                        shares_bus
                            ? "GPIO, with SYNCH: /dev/gpiochip0,load=8,clock=11,data=10,enable=25"
                            : "spidev or GPIO");
    device.bus = bus;
    if (request->settings.count > 0)
        status = afe_init(&device, chip->driver, bus);
    else if (bus->set_line && !shares_bus &&
             (bus->set_line(bus->context, AFE_LINE_LOAD, AFE_HIGH) ||
              bus->set_line(bus->context, AFE_LINE_CLOCK, AFE_LOW)))
        status = AFE_ERROR_BUS;
    if (status != AFE_OK)
        return fail_with(spec, status, error);
    if (!afe_config_program(request, chip, &device, error))
        return fail_with(spec, AFE_ERROR_BUS, error); /* the model has taken the same request */

    status = read_back(&device, board->chip, written_by(request, chip->part));
    *was_read = status == AFE_OK;
    return status == AFE_OK || status == AFE_ERROR_UNSUPPORTED || fail_with(spec, status, error);
}

bool cli_program_device(const char *spec, const afe_config *request, afe_board *board,
                        bool *was_read, afe_error *error)
{
    afe_linux_port *port = afe_linux_open(spec, error->text, sizeof error->text);
    const bool done = port && program(spec, afe_linux_bus(port), request, board, was_read, error);

    afe_linux_close(port);
    return done;
}

typedef struct link_word {
    uint64_t address, value;
    bool is_written;
} link_word;

static bool parse_link_word(const char *text, link_word *word, afe_error *error)
{
    const char *equals = strchr(text, '=');
    char address[32];

    snprintf(address, sizeof address, "%.*s", (int)strcspn(text, "="), text);
    word->is_written = equals != NULL;
    return afe_parse_whole(address, UINT8_MAX, &word->address, error) &&
           (!equals || afe_parse_whole(equals + 1, UINT8_MAX, &word->value, error));
}

static bool exchange_link_words(const char *spec, uint8_t straps, link_word *words, size_t count,
                                afe_error *error)
{
    afe_linux_port *port = afe_linux_open(spec, error->text, sizeof error->text);
    const afe_isl34341 chip = {.bus = port ? afe_linux_i2c(port) : NULL, .straps = straps};
    bool done = port && (chip.bus || afe_fail(error, "the isl34341 needs /dev/i2c-N"));

    for (link_word *word = words; done && word < words + count; word++) {
        uint8_t value = 0;
        afe_status status =
            word->is_written
                ? afe_isl34341_write_register(&chip, (uint8_t)word->address, (uint8_t)word->value)
                : AFE_OK;

        status = status == AFE_OK
                     ? afe_isl34341_read_register(&chip, (uint8_t)word->address, &value)
                     : status;
        word->value = value;
        done = status == AFE_OK || fail_with(spec, status, error);
    }
    afe_linux_close(port);
    return done;
}

int cli_program_link_device(const char *spec, uint8_t straps, const afe_assignments *words,
                            bool json, afe_error *error)
{
    link_word parsed[AFE_MAX_ASSIGNMENTS] = {{0}};

    for (size_t i = 0; i < words->count; i++) {
        if (!parse_link_word(words->items[i], &parsed[i], error))
            return EXIT_CANNOT_RUN;
    }
    if (!exchange_link_words(spec, straps, parsed, words->count, error))
        return EXIT_CANNOT_RUN;

    json_t *list = json ? json_array() : NULL;
    for (const link_word *word = parsed; word < parsed + words->count; word++) {
        if (json)
            list = cli_json_append(list, json_pack("{si ss si}", "address", (int)word->address,
                                                   "name", "", "value", (int)word->value));
        else
            printf("0x%02X reads 0x%02X\n", (unsigned)word->address, (unsigned)word->value);
    }
    return json ? cli_print_json(
                      json_pack("{ss so}", "chip", afe_isl34341_part.name, "registers", list),
                      &(afe_findings){0}, error)
                : EXIT_DONE;
}
