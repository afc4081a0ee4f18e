/* afekit regs: the driver writes the words over pins, and the model says what they mean. */
#include "base/names.h"
#include "base/quantity.h"
#include "cli/regs_device.h"
#include "model/frontend.h"
#include "rig/dry_device.h"
#include "rig/socket.h"

#include <ctype.h>

enum {
    OPTION_SET = CLI_FIRST_LONG_OPTION,
    OPTION_REG,
    OPTION_PARAM,
    OPTION_SIGNAL,
    OPTION_DEVICE,
    OPTION_STRAPS,
    OPTION_JSON
};

typedef struct arguments {
    const afe_chip *chip;
    afe_request request;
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
    default:
        if (given->is_link_chip && !strchr(value, '=') &&
            given->request.registers.count < AFE_MAX_ASSIGNMENTS) {
            given->request.registers.items[given->request.registers.count++] = value;
            return true;
        }
        if (!given->chip && afe_names_equal(value, afe_isl34341_part.name))
            return given->is_link_chip = true;
        if (given->is_link_chip || given->chip || option == OPTION_REG || strchr(value, '='))
            return afe_assignments_add(&given->request.registers, value, error);
        given->chip = afe_find_chip(value, error);
        return given->chip != NULL;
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

static void print_as_c(const afe_socket *socket)
{
    const afe_model *chip = socket->bench.chip;
    const afe_frontend_class *frontend = chip->part->frontend;

    printf("\n/* One 16-bit SPI frame for each register: mode 0, MSB first. */\n"
           "static const uint16_t %s_frames[%u] = {\n",
           chip->part->name, frontend->register_count);
    for (unsigned address = 0; address < frontend->register_count; address++)
        printf("    0x%04X, /* %s */\n",
               afe_frame_for(socket->chip->driver, (uint8_t)address,
                             socket->device.registers[address]),
               frontend->register_names[address]);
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

static int report(const arguments *given, const afe_socket *socket, bool was_read, afe_error *error)
{
    afe_model *chip = socket->bench.chip;

    chip->part->frontend->audit(chip);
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
        print_as_c(socket);
    putchar('\n');
    cli_print_findings(stdout, &chip->findings);
    return cli_exit_status(&chip->findings);
}

static int run(void *state, afe_error *error)
{
    const arguments *given = state;
    afe_param_values params;
    afe_socket socket;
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
    if (!afe_request_params(&given->request, given->chip, &given->chip->part->params, 1, &params,
                            error))
        return status;

    const afe_socket_setup setup = {
        .model = {.ideal = true, .params = params.items, .param_count = params.count},
        /* Words to explain start from power-on; words to work out, from the driver's. */
        .keep_power_on_state = given->request.settings.count == 0};
    if (afe_socket_open(&socket, given->chip, &setup, error) &&
        afe_request_program(&given->request, given->chip, &socket.device, error) &&
        (!given->device ||
         cli_program_device(given->device, &given->request, &socket, &was_read, error)))
        status = report(given, &socket, was_read, error);
    afe_socket_close(&socket);
    return status;
}

static const struct option options[] = {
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
    .help = "usage: afekit regs CHIP [ADDR=VALUE]... [OPTION]...\n"
            "\n"
            "Explains register words in volts, gains and modes. Registers that are not given keep\n"
            "their power-on values. ADDR is a number or a register's name.\n"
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
