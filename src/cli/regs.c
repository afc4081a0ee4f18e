/* afekit regs: the driver writes the words over pins, and the model says what they mean. */
#include "base/names.h"
#include "base/quantity.h"
#include "catalog/offline_device.h"
#include "cli/regs_device.h"
#include "model/frontend.h"
#include "sim/board.h"

#include <ctype.h>

enum {
    OPTION_CHIP = CLI_FIRST_LONG_OPTION,
    OPTION_SET,
    OPTION_REG,
    OPTION_PARAM,
    OPTION_SIGNAL,
    OPTION_DEVICE,
    OPTION_STRAPS,
    OPTION_JSON
};

typedef struct arguments {
    const afe_part_info *chip;
    afe_config request;
    char frames[AFE_MAX_ASSIGNMENTS][16]; /* as ADDR=VALUE */
    bool has_signal;
    double signal_v;
    const char *device;
    bool is_link_chip;
    uint64_t straps;
    bool json;
} arguments;

/* Millivolts, unless the number brings a unit of its own. */
static bool take_signal(arguments *given, const char *text, afe_error *error)
{
    const size_t length = strlen(text);
    const bool bare =
        length > 0 && toupper((unsigned char)text[length - 1]) != 'V' && text[length - 1] != 'm';

    if (!afe_parse_quantity(text, "V", &given->signal_v, error))
        return false;
    given->has_signal = true;
    given->signal_v /= bare ? 1000 : 1;
    return fabs(given->signal_v) <= 100 ||
           afe_fail(error, "a signal of %s is beyond any chip", text);
}

/* Only with all four digits, so that a list of bare register words is not taken for frames. */
static bool take_frame(arguments *given, const char *text, afe_error *error)
{
    const afe_frontend_class *frontend = given->chip->part->frontend;
    afe_assignments *registers = &given->request.registers;
    uint64_t frame = 0;

    if (strlen(text) != strlen("0x0000") || tolower((unsigned char)text[1]) != 'x' ||
        !afe_parse_whole(text, UINT16_MAX, &frame, error))
        return afe_fail(error, "'%s' is neither ADDR=VALUE nor a whole SPI frame, such as 0x10A0",
                        text);

    const afe_frame_fields write = afe_decode_spi(frontend, (uint16_t)frame);
    if (afe_register_slot(frontend, write.address) < 0 ||
        afe_frame_for(given->chip->driver, (uint8_t)write.address, (uint16_t)write.word) != frame)
        return afe_fail(error, "%s is no write to a register of the %s", text,
                        given->chip->part->name);

    char *assignment = given->frames[registers->count % AFE_MAX_ASSIGNMENTS];
    snprintf(assignment, sizeof given->frames[0], "%u=%u", write.address, write.word);
    return afe_assignments_add(registers, assignment, error);
}

static bool take_chip(arguments *given, const char *name, afe_error *error)
{
    given->is_link_chip = afe_names_equal(name, afe_isl34341_part.name);
    given->chip = given->is_link_chip ? NULL : afe_catalog_find(AFE_FRONT_ENDS, name, error);
    return given->is_link_chip || given->chip;
}

static bool take_register(arguments *given, const char *text, afe_error *error)
{
    afe_assignments *registers = &given->request.registers;

    if (given->chip && !strchr(text, '='))
        return take_frame(given, text, error);
    if (given->is_link_chip && registers->count < AFE_MAX_ASSIGNMENTS && !strchr(text, '=')) {
        registers->items[registers->count++] = text; /* an address to read */
        return true;
    }
    return afe_assignments_add(registers, text, error);
}

static bool take(void *state, int option, const char *value, afe_error *error)
{
    arguments *given = state;

    switch (option) {
    case OPTION_SET:
        return afe_assignments_add(&given->request.settings, value, error);
    case OPTION_PARAM:
        return afe_assignments_add(&given->request.params, value, error);
    case OPTION_SIGNAL:
        return take_signal(given, value, error);
    case OPTION_JSON:
        given->json = true;
        return true;
    case OPTION_DEVICE:
        given->device = value;
        return true;
    case OPTION_STRAPS:
        return afe_parse_whole(value, 15, &given->straps, error);
    case OPTION_CHIP:
        return take_chip(given, value, error);
    default:
        if (given->is_link_chip || given->chip || option == OPTION_REG || strchr(value, '='))
            return take_register(given, value, error);
        return take_chip(given, value, error);
    }
}

static void print_codes(const afe_model *chip, double signal_v)
{
    const afe_frontend_class *frontend = chip->part->frontend;

    printf("\nAn ideal part's codes for %s above black\n", afe_format_quantity(signal_v, "V").text);
    for (unsigned channel = 0; channel < frontend->channel_count; channel++) {
        const afe_channel_state state = frontend->channel(chip, channel, signal_v);
        printf("  %-6s %5u  0x%04X%s\n", cli_channel_name(chip, channel), state.code, state.code,
               state.in_use ? "" : "  (not in use)");
    }
}

static void print_as_c(const afe_board *board)
{
    const afe_model *chip = board->chip;
    const afe_frontend_class *frontend = chip->part->frontend;

    printf("\n/* One 16-bit SPI frame for each register: mode 0, MSB first. */\n"
           "static const uint16_t %s_frames[%u] = {\n",
           chip->part->name, frontend->register_count);
    for (unsigned slot = 0; slot < frontend->register_count; slot++)
        printf("    0x%04X, /* %s */\n",
               afe_frame_for(board->chip_info->driver, frontend->registers[slot].address,
                             afe_written_word(&board->device, slot)),
               frontend->registers[slot].name);
    puts("};");
}

static json_t *channels_json(const afe_model *chip, double signal_v)
{
    const afe_frontend_class *frontend = chip->part->frontend;
    json_t *list = json_array();

    for (unsigned channel = 0; channel < frontend->channel_count; channel++) {
        const afe_channel_state state = frontend->channel(chip, channel, signal_v);
        list = cli_json_append(list, json_pack("{ss sf sf si sb}", "name",
                                               cli_channel_name(chip, channel), "gain", state.gain,
                                               "offset_mv", state.offset_v * 1e3, "code",
                                               (int)state.code, "in_use", state.in_use));
    }
    return list;
}

static int report(const arguments *given, const afe_board *board, bool was_read, afe_error *error)
{
    afe_model *chip = board->chip;
    const afe_frontend_class *frontend = chip->part->frontend;

    frontend->audit(chip);
    /* What --set works out is meant, whatever it looks like. */
    const bool may_slip = frontend->suspect && given->request.settings.count == 0;
    for (unsigned slot = 0; may_slip && slot < frontend->register_count; slot++)
        frontend->suspect(chip, slot, AFE_NO_TIME);
    for (size_t i = 0; i < chip->findings.count; i++)
        chip->findings.items[i].first_time_ps =
            AFE_NO_TIME; /* the bench's times mean nothing here */

    if (given->json)
        return cli_print_json(json_pack("{ss so so}", "chip", chip->part->name, "registers",
                                        cli_registers_json(chip), "channels",
                                        channels_json(chip, given->signal_v)),
                              &chip->findings, error);

    printf("%s registers", chip->part->name);
    if (given->device)
        printf(", as %s", was_read ? "read from the chip" : "written; this chip cannot be read");
    putchar('\n');
    cli_print_registers(stdout, chip);
    if (given->has_signal)
        print_codes(chip, given->signal_v);
    if (given->request.settings.count > 0)
        print_as_c(board);
    putchar('\n');
    cli_print_findings(stdout, &chip->findings);
    return cli_exit_status(&chip->findings);
}

static int run(void *state, afe_error *error)
{
    const arguments *given = state;
    afe_board board;
    bool was_read = false;
    int status = EXIT_CANNOT_RUN;

    if (given->is_link_chip && given->device && given->request.registers.count > 0)
        return cli_program_link_device(given->device, (uint8_t)given->straps,
                                       &given->request.registers, given->json, error);
    if (given->is_link_chip) {
        afe_error_set(error, "the isl34341 is a video link with no published registers; give "
                             "--device and addresses, or see 'afekit link'");
        return status;
    }
    if (!given->chip) {
        afe_error_set(error, "name a chip, as in 'afekit regs ad9826 0=0xD8'");
        return status;
    }
    /* Words to explain start from power-on; words to work out, from the driver's. */
    const afe_board_setup setup = {given->chip, .host = AFE_HOST_PLAIN, .config = &given->request,
                                   .specimen.ideal = true};
    if (afe_board_open(&board, &setup, error) &&
        (given->request.settings.count == 0 || afe_board_start(&board, NULL, error)) &&
        afe_config_program(&given->request, given->chip, &board.device, error) &&
        (!given->device ||
         cli_program_device(given->device, &given->request, &board, &was_read, error)))
        status = report(given, &board, was_read, error);
    afe_board_close(&board);
    return status;
}

static const struct option options[] = {
    {"chip", required_argument, NULL, OPTION_CHIP},
    {"set", required_argument, NULL, OPTION_SET},
    {"reg", required_argument, NULL, OPTION_REG},
    {"param", required_argument, NULL, OPTION_PARAM},
    {"signal-mv", required_argument, NULL, OPTION_SIGNAL},
    {"device", required_argument, NULL, OPTION_DEVICE},
    {"straps", required_argument, NULL, OPTION_STRAPS},
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_regs = {
    .name = "regs",
    .summary = "explain register words, or work them out from settings",
    .help = "usage: afekit regs CHIP [ADDR=VALUE|FRAME]... [OPTION]...\n"
            "\n"
            "Explains register words in volts, gains and modes. Registers that are not given keep\n"
            "their power-on values. ADDR is a number or a register's name. FRAME is a whole\n"
            "16-bit SPI write, such as 0x10A0.\n"
            "\n"
            "  --set KEY=VALUE     work the words out from a setting, and print them as C\n"
            "  --signal-mv MV      show the codes for a signal this far above black\n"
            "  --param KEY=VALUE   change a parameter of the model, such as a supply\n"
            "  --device SPEC       program a real chip too, and read it back: /dev/spidev0.0,\n"
            "                      /dev/gpiochip0,load=8,clock=11,data=10 or /dev/i2c-1\n"
            "  --straps N          an isl34341's I2CA[3:0]\n"
            "  --json              print one JSON object\n"
            "\n"
            "'afekit chips CHIP' lists the settings and the parameters.\n"
            "\n"
            "example: afekit regs ad9826 0=0xD8 1=0xA0 --signal-mv 500\n"
            "example: afekit regs ht82v24 --set range=3V --set gain=2.5 --set red_offset=-20mV\n",
    .short_options = "",
    .options = options,
    .state_size = sizeof(arguments),
    .take = take,
    .run = run,
};
